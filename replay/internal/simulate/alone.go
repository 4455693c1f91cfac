package simulate

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/scaling"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// WholeLink stands for all flows together, where a flow's number is asked for.
const WholeLink = fluid.AllFlows

// Alone is a flow by itself, in an unlimited queue that is served at its share of the link.
type Alone struct {
	Flow    int  // its number, or [WholeLink]
	Tracked bool // otherwise it was measured only for the bounds of other flows
	tail.Measurement
	// Blocks are the backlog's tail in successive stretches of time, for a bootstrap.
	// A flow has none if it is not tracked, or loops: the blocks of a loop repeat one another.
	Blocks []tail.Block
	Sample *Sample // nil unless sizes and gaps were kept
	// Octaves say how its arrivals vary at each time scale. Only a tracked flow of enough packets has any.
	Octaves scaling.Octaves
}

// In returns the flow's part of a result.
func (a *Alone) In(r *result.Result) *result.Flow {
	if a.Flow == WholeLink {
		return &r.Link
	}
	return &r.Flows[a.Flow]
}

// flowQueues are one flow's own queues.
type flowQueues struct {
	atShare, atGuaranteed queue
	// guaranteedIsShare means that the queue at the share stands for that at the guaranteed rate too.
	guaranteedIsShare bool
	scales            *scaling.Recorder // or nil
	sample            *Sample           // or nil
	samplesFrames     bool              // the sample is of frames, and not of the packets that they are cut into
	tracked           bool
	stage             int // that serves it
}

// aloneQueues serves flows by themselves.
type aloneQueues struct {
	byFlow []*flowQueues // nil for a flow that nothing asks about
	total  *flowQueues   // of all flows together, or nil
}

func newAloneQueues(in *input.Input, want request) (a *aloneQueues, err error) {
	a = &aloneQueues{byFlow: make([]*flowQueues, len(in.Flows))}
	everyFlow := want.bounds && in.Orderable()
	for i := range in.Flows {
		flow := &in.Flows[i]
		if !flow.Tracked && !everyFlow || model.OnlyParameters(in.Spec(i)) {
			continue
		}
		if a.byFlow[i], err = newFlowQueues(in, flow, want); err != nil {
			return nil, err
		}
		if flow.Tracked {
			a.byFlow[i].watchScales(in, i, flow.MeanRate)
		}
		if end, loops := in.FirstPassEnds(i); loops && a.byFlow[i].sample != nil {
			a.byFlow[i].sample.end = end
		}
	}
	if want.total && len(in.Flows) > 1 {
		total := in.WholeLink()
		total.Tracked = true
		if a.total, err = newFlowQueues(in, total, want); err != nil {
			return nil, err
		}
		a.total.watchScales(in, WholeLink, total.MeanRate)
	}
	return a, nil
}

func (q *flowQueues) watchScales(in *input.Input, flow int, mean traces.Rate) {
	start, end := FirstPass(in, flow)
	q.scales = scaling.NewRecorder(start, end, mean)
}

// FirstPass returns the time in which a flow's packets arrive, up to where they begin to repeat.
// The whole link begins to repeat once all of its flows do.
func FirstPass(in *input.Input, flow int) (start, end traces.Time) {
	start, length := in.Span()
	endOf := func(flow int) traces.Time {
		if repeats, loops := in.FirstPassEnds(flow); loops {
			return min(repeats-1, start+length)
		}
		return start + length
	}
	if flow != WholeLink {
		return start, endOf(flow)
	}
	end = start
	for i := range in.Flows {
		end = max(end, endOf(i))
	}
	return start, end
}

func newFlowQueues(in *input.Input, flow *input.Flow, want request) (q *flowQueues, err error) {
	q = &flowQueues{samplesFrames: flow.Frames, tracked: flow.Tracked}
	if flow.Share > 0 {
		if q.atShare, err = newQueue(in, flow.Share, fluid.Buffer{}); err != nil {
			return nil, err
		}
	}
	if !flow.Tracked {
		return q, nil
	}
	if q.atShare.exists() {
		start, length := in.Span()
		q.atShare.meter().KeepBlocks(start, length/fit.Blocks)
	}
	if want.sample > 0 && !flow.Fluid {
		q.sample = newSample(want.sample, synth.Random(in.Scenario.Seed, "\x00sample "+flow.Name))
	}
	if !want.bounds || flow.GuaranteedRate == 0 {
		return q, nil
	}
	buffer := fluid.Buffer{Size: in.Link.RoomAlone(flow)}
	q.guaranteedIsShare = flow.GuaranteedRate == flow.Share && buffer.Size == 0
	if !q.guaranteedIsShare {
		q.atGuaranteed, err = newQueue(in, flow.GuaranteedRate, buffer)
	}
	return q, err
}

// stages deals the flows out to so many stages, or to one.
func (a *aloneQueues) stages(count int) []stage {
	stages := make([]stage, max(count, 1))
	dealt := 0
	for _, q := range a.byFlow {
		if q != nil {
			q.stage = dealt % len(stages)
			dealt++
		}
	}
	for i := range stages {
		stages[i] = func(b *batch) error {
			a.add(b, i)
			return nil
		}
	}
	return stages
}

// add serves the flows of one stage. The first also has all flows together.
func (a *aloneQueues) add(b *batch, stage int) {
	for _, packet := range b.packets {
		if q := a.byFlow[packet.Flow]; q != nil && q.stage == stage {
			q.arrive(packet)
		}
	}
	for _, change := range b.changes {
		if q := a.byFlow[change.Flow]; q != nil && q.stage == stage {
			q.atShare.changeRate(change)
			q.atGuaranteed.changeRate(change)
		}
	}
	if a.total != nil && stage == 0 {
		for _, packet := range b.packets {
			a.total.arrive(packet)
		}
	}
}

func (q *flowQueues) arrive(p traces.Packet) {
	q.atShare.arrive(p)
	q.atGuaranteed.arrive(p)
	if q.scales != nil {
		q.scales.Add(p)
	}
	if !q.samplesFrames && q.sample != nil {
		q.sample.add(p)
	}
}

func (a *aloneQueues) sampleFrames(frames []traces.Packet) {
	for _, frame := range frames {
		if q := a.byFlow[frame.Flow]; q != nil && q.sample != nil {
			q.sample.add(frame)
		}
	}
}

// close ends the queues with the window, and adds the tracked flows' measurements to the result.
func (a *aloneQueues) close(r *result.Result, w window) []*Alone {
	var all []*Alone
	for flow, q := range a.byFlow {
		if q != nil {
			all = append(all, q.close(r, flow, w))
			a.byFlow[flow] = nil // frees its meters
		}
	}
	if a.total != nil {
		all = append(all, a.total.close(r, WholeLink, w))
	}
	return all
}

func (q *flowQueues) close(r *result.Result, number int, w window) *Alone {
	alone := &Alone{Flow: number, Tracked: q.tracked, Sample: q.sample}
	flow := alone.In(r)
	if q.atShare.exists() {
		alone.Measurement = discountLoops(q.atShare.close(w), flow.Passes)
	}
	if !q.tracked {
		return alone
	}
	alone.Octaves = q.scales.Close()
	add := func(system result.System, m tail.Measurement) {
		flow.Measured = append(flow.Measured, result.Measured{System: system, Measurement: m})
	}
	if q.atShare.exists() {
		add(result.Alone, alone.Measurement)
		if flow.Passes <= 1 {
			alone.Blocks = q.atShare.meter().Blocks(alone.Backlog.Tail, w.seconds())
		}
	}
	if q.guaranteedIsShare {
		add(result.Guaranteed, alone.Measurement)
	}
	if q.atGuaranteed.exists() {
		add(result.Guaranteed, discountLoops(q.atGuaranteed.close(w), flow.Passes))
	}
	return alone
}

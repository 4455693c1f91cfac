package replay

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// engine is what serves all flows together.
type engine interface {
	serve(batch []traces.Packet) error
	// drain serves what is left, adds its measurements to the result, and returns when it was empty.
	drain(*Result) (traces.Instant, error)
}

// linkEngine runs the packet link beside GPS.
type linkEngine struct {
	gps     *fluid.GPS
	link    *pgps.Link
	step    fluid.Step
	packets *packetTable   // nil unless asked for
	capture *shapedCapture // the same
}

func (p *plan) newLinkEngine(packets *packetTable, capture *shapedCapture) (*linkEngine, error) {
	flows := make([]fluid.Flow, len(p.result.Flows))
	for i := range flows {
		flows[i] = fluid.Flow{Weight: p.result.Flows[i].Weight, Tracked: p.tracked[i]}
	}
	gps, err := fluid.NewGPS(p.result.Rate, flows)
	if err != nil {
		return nil, err
	}
	return &linkEngine{gps: gps, link: pgps.NewWFQ(gps), packets: packets, capture: capture}, nil
}

func (e *linkEngine) serve(batch []traces.Packet) error {
	if err := e.gps.Serve(batch, &e.step); err != nil {
		return err
	}
	return e.record(e.link.Serve(&e.step))
}

func (e *linkEngine) record(sent []traces.Departure) error {
	if e.capture != nil {
		if err := e.capture.add(len(e.step.Packets), sent); err != nil {
			return err
		}
	}
	if e.packets == nil {
		return nil
	}
	if err := e.packets.add(WFQ, sent); err != nil {
		return err
	}
	return e.packets.add(GPS, e.step.Departures)
}

func (e *linkEngine) drain(r *Result) (traces.Instant, error) {
	e.gps.Drain(&e.step)
	err := e.record(e.link.Drain(&e.step))
	if err == nil && e.packets != nil {
		err = e.packets.close()
	}
	for i := range r.Flows {
		r.Flows[i].Measured = []Measured{{WFQ, e.link.Flow(i)}, {GPS, e.gps.Flow(i)}}
	}
	r.Link.Measured = []Measured{{WFQ, e.link.Total()}, {GPS, e.gps.Total()}}
	r.Guarantees = guarantees(WFQ, e.link.Gap(), r.Rate)
	return e.link.End(), err
}

// windowEngine only finds when the link is empty, which no scheduler changes.
type windowEngine struct{ total *fluid.Queue }

func (e windowEngine) serve(batch []traces.Packet) error {
	for _, p := range batch {
		e.total.Arrive(p)
	}
	return nil
}

func (e windowEngine) drain(*Result) (traces.Instant, error) { return e.total.End(), nil }

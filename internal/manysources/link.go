package manysources

import (
	"math"

	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// rateTolerance is how close, relatively, a rate must be to the link's to count as equal to it.
const rateTolerance = 1e-11

// Background is the traffic that is always on a link.
type Background struct {
	Constant float64 // a rate
	OnOff    []overflow.Class
	Poisson  []Poisson
}

// Link is a link with a level of its backlog, and the classes of source that may share it. It remembers the
// cumulants that it has computed, so further numbers of sources cost little. It is not safe for concurrent use.
type Link struct {
	rate, level float64
	background  Background
	sources     []onOff // the classes, and then the background's
	windows     map[int]*window
}

// New returns a link. Its rate and the level must be above 0, and all periods must have finite means.
func New(rate, level float64, classes []theory.Source, background Background) *Link {
	l := &Link{rate: rate, level: level, background: background, windows: make(map[int]*window)}
	for _, s := range classes {
		l.sources = append(l.sources, newOnOff(s))
	}
	for _, class := range background.OnOff {
		l.sources = append(l.sources, newOnOff(class.Source))
	}
	return l
}

// Figures are a part of the time that the backlog is above the level, and a part of the input that is lost.
type Figures struct{ Overflow, Loss float64 }

// Result is what [Link.At] finds.
type Result struct {
	// Exponent is J. It is +Inf if the input cannot exceed the link's rate, and 0 at a load of 1 or more.
	Exponent float64
	// Time is how long the backlog most likely takes to build up.
	Time float64
	// Imprecise means that the allowance for numerical error has raised the figures by more than a tenth.
	Imprecise bool
	// Overloaded means that the load is 1 or more.
	Overloaded bool

	lossRatio float64 // about the part of the input that is lost while the buffer overflows
}

// Cautious returns exp(−J) for the overflow, and as a rule for the loss too. But sources that are seldom active can
// lose more than their mean rate while the buffer is full, and then the loss is higher by that factor.
func (r Result) Cautious() Figures {
	chance := math.Exp(-r.Exponent)
	return Figures{Overflow: chance, Loss: min(chance*max(r.lossRatio, 1), 1)}
}

// Estimate returns exp(−J)/√(4πJ) for the overflow. The divisor is that of a Gaussian tail, which stands in for the
// one in Likhanov and Mazumdar, "Cell loss asymptotics in buffers fed with a large number of independent stationary
// sources". It holds for a large J, and is kept from raising the figure at a small one.
func (r Result) Estimate() Figures {
	chance := math.Exp(-r.Exponent) / max(math.Sqrt(4*math.Pi*r.Exponent), 1)
	return Figures{Overflow: chance, Loss: min(chance*r.lossRatio, 1)}
}

// At returns the result for some numbers of sources, one for each class.
func (l *Link) At(counts []int) Result {
	in := l.inputOf(counts)
	switch {
	case in.peak <= l.rate*(1+rateTolerance):
		return Result{Exponent: math.Inf(1)}
	case in.mean >= l.rate*(1-rateTolerance):
		return Result{Overloaded: true, lossRatio: 1}
	}
	r := l.likeliest(in)
	// While the buffer overflows, the input exceeds the link by about half of its usual swing, or of what one source
	// adds if that is more. This is a rule of thumb, which the trials compare with simulation.
	excess := min(max(math.Sqrt(in.variance), in.largestJump)/2, in.peak-l.rate)
	r.lossRatio = excess / in.mean
	if len(l.background.Poisson) > 0 {
		r.lossRatio = max(r.lossRatio, 1) // packets arrive at no finite rate, so the rule has nothing to go by
	}
	return r
}

// input describes all the traffic on the link.
type input struct {
	counts      []float64 // of the on/off sources, and then 1 for each Poisson stream
	mean, peak  float64
	fluidPeak   float64 // with the Poisson streams at their mean rates
	variance    float64 // of the on/off sources' total rate
	largestJump float64 // the most by which one active source exceeds its mean rate
}

func (l *Link) inputOf(counts []int) input {
	in := input{mean: l.background.Constant, fluidPeak: l.background.Constant}
	for _, n := range counts {
		in.counts = append(in.counts, float64(n))
	}
	for _, class := range l.background.OnOff {
		in.counts = append(in.counts, float64(class.Count))
	}
	for k, s := range l.sources {
		n, jump := in.counts[k], s.Peak-s.Mean()
		in.mean += n * s.Mean()
		in.fluidPeak += n * s.Peak
		in.variance += n * s.Mean() * jump
		if n > 0 {
			in.largestJump = max(in.largestJump, jump)
		}
	}
	in.peak = in.fluidPeak
	for _, stream := range l.background.Poisson {
		in.counts = append(in.counts, 1)
		in.mean += stream.Rate
		in.fluidPeak += stream.Rate
		in.peak = math.Inf(1)
	}
	return in
}

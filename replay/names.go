package replay

import (
	"github.com/fairtail/fairtail/replay/internal/capacity"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
)

const (
	// MaxOrderedFlows is the most flows that get the bounds built on a feasible order, for which every
	// flow is measured alone. Up to this many, all flows are tracked by default.
	MaxOrderedFlows = input.MaxOrderedFlows
	// SampleLimit is the most sizes, and the most gaps, of one flow to which [Run] fits laws.
	SampleLimit = simulate.SampleLimit
	// DefaultOverflow is the target of a capacity region that is given none.
	DefaultOverflow = capacity.DefaultOverflow
)

// A result and its parts. Package result describes each, under the same name.
type (
	// Result is all that a run found.
	Result = result.Result
	// Input describes a trace file.
	Input = result.Input
	// Contents is what a trace holds.
	Contents = result.Contents
	// Flow is one flow's part of a result.
	Flow = result.Flow
	// System is a way of serving the packets.
	System = result.System
	// Measured is what a flow went through in one system.
	Measured = result.Measured
	// Comparison is the farthest that a flow has been from GPS.
	Comparison = result.Comparison
	// Occupancy is how much of the time a buffer was full.
	Occupancy = result.Occupancy
	// Series is a flow's backlog and input over time.
	Series = result.Series
	// SeriesPoint is one stretch of a series.
	SeriesPoint = result.SeriesPoint
	// Guarantee is a limit that a scheduler must keep.
	Guarantee = result.Guarantee
)

// The fits.
type (
	// Fits are the estimates for one flow.
	Fits = result.Fits
	// Fitted is an estimate, or the reason why there is none.
	Fitted[T any] = result.Fitted[T]
	// BacklogFit is the Weibull bound of a flow alone.
	BacklogFit = result.BacklogFit
	// ValueFits are the laws fitted to some values.
	ValueFits = result.ValueFits
	// Subject is what some values are.
	Subject = result.Subject
	// Memory is the long memory of a flow's rate.
	Memory = result.Memory
	// Source is an on/off source that stands for a flow.
	Source = result.Source
	// Model stands in for a flow, and says how well.
	Model = result.Model
	// ModelCheck sets a model's 99% backlog beside the trace's.
	ModelCheck = result.ModelCheck
)

// The results of theory.
type (
	// Bound is a result of theory for a flow in a system.
	Bound = result.Bound
	// BoundPoint compares theory with what was measured at a level.
	BoundPoint = result.BoundPoint
	// BoundCheck says how a result of theory fared.
	BoundCheck = result.BoundCheck
	// Kind says what a result of theory claims.
	Kind = result.Kind
	// Unmet says why a result of theory does not apply.
	Unmet = result.Unmet
)

// The answers of [Size], [Admit] and [Capacity].
type (
	// Sizing is the least rate, buffer or weight that meets some targets.
	Sizing = result.Sizing
	// Answer is a value that was found, or why there is none.
	Answer = result.Answer
	// Split says how the answers for the halves of an input compare.
	Split = result.Split
	// Outcome is how a target fared.
	Outcome = result.Outcome
	// Admission is a link's weights, checked and completed.
	Admission = result.Admission
	// Contract is one flow's part of an admission.
	Contract = result.Contract
	// Region is how many on/off sources of each class a link can take.
	Region = result.Region
	// RegionPoint is some numbers of sources.
	RegionPoint = result.RegionPoint
)

// The values of [System].
const (
	WFQ        = result.WFQ
	GPS        = result.GPS
	Alone      = result.Alone
	Guaranteed = result.Guaranteed
	Slotted    = result.Slotted
)

// The values of [Subject].
const (
	Sizes     = result.Sizes
	Gaps      = result.Gaps
	Bursts    = result.Bursts
	Silences  = result.Silences
	FlowSizes = result.FlowSizes
	Samples   = result.Samples
)

// The values of [Kind].
const (
	KindGuaranteed = result.KindGuaranteed
	KindUpper      = result.KindUpper
	KindLower      = result.KindLower
	KindExact      = result.KindExact
	KindAsymptotic = result.KindAsymptotic
)

// The names that a [Guarantee] can have.
const (
	Lateness          = result.Lateness
	LatenessInService = result.LatenessInService
	ExcessBacklog     = result.ExcessBacklog
	Lead              = result.Lead
	TotalBacklog      = result.TotalBacklog
)

package replay

import (
	"context"

	"github.com/fairtail/fairtail/replay/internal/admission"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Admit checks which flows the weights isolate, so that no other flow can make their backlog's tail heavier.
//
// It proposes the least weights for the flows that have none or too little. Those come out of the spare
// weight, and out of what other flows have above their contracts. Then it admits or refuses the flow
// that [scenario.Admit] names as new, without breaking any contract, and never at weight 0.
func Admit(ctx context.Context, s *scenario.Scenario, options Options) (*Admission, error) {
	return asJob(ctx, s, options, admit)
}

func admit(ctx context.Context, s *scenario.Scenario, options Options) (*Admission, error) {
	in, err := prepare(ctx, admission.Scenario(s), options, input.Needs{TheoryOnly: true})
	if err != nil {
		return nil, err
	}
	defer in.Close()

	var tails *Result
	if in.HasTraces() {
		tails, err = fitBacklogs(ctx, in, options)
	} else {
		tails, err = unplayedResult(ctx, in) // A model's tail follows from its parameters.
	}
	if err != nil {
		return nil, err
	}
	return admission.Decide(in, tails)
}

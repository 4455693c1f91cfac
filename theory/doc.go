// Package theory holds what the formulas of queueing theory have in common. The formulas themselves are in the
// packages below it, and none of them simulates anything:
//
//   - bounds: Weibull bounds on each flow's queue under GPS and PGPS
//   - isolation: which flows keep their own tail, and the weights that they need for it
//   - overflow: loss and overflow of a buffer that on/off sources share
//   - markov: the exact Markov fluid queue, and a light flow beside a heavy one
//   - twostate: one buffer with long periods of high activity
//
// Most results have the same form. A function takes the traffic, often as a [Source], and a service rate. It checks
// the theorem's conditions, and returns a [Tail] that can be evaluated at any backlog:
//
//	above, err := overflow.Unlimited(source, rate)
//	if err != nil {
//		return err // for instance "the mean rate is not below the service rate"
//	}
//	fmt.Println(above(1000)) // P{backlog > 1000}
//
// The error is a [*ConditionError]. It is no fault, but says why the theorem does not apply to this traffic.
package theory

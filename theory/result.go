package theory

import "fmt"

// Tail gives P{X > x}, or a bound on it or its asymptote. It is NaN where its value is lost in rounding.
type Tail func(x float64) float64

// ConditionError says why a result does not apply.
type ConditionError struct {
	Condition string
}

func (e *ConditionError) Error() string { return e.Condition }

// Unmet returns a [*ConditionError] with a formatted text.
func Unmet(format string, args ...any) error {
	return &ConditionError{Condition: fmt.Sprintf(format, args...)}
}

package predict

import (
	"fmt"
	"strings"

	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// Multiplex is an input's flows as the results on overflow take them.
type Multiplex struct {
	// Classes are the on/off sources with power-law active periods. The copies of a flow form one class.
	Classes []overflow.Class
	Names   []string // of the classes
	// Light is the mean rate of all other flows. In a large buffer they only take that much off the link.
	Light float64
}

// MultiplexOf returns an error if the input has no class, or a flow that is neither in one nor known to be light.
func MultiplexOf(in *input.Input) (m Multiplex, err error) {
	classOf := make(map[int]int) // by a flow's entry in the scenario
	for i := range in.Flows {
		spec := in.Spec(i)
		if class := model.OnOff(spec); class != nil && hasPowerLaw(class) {
			if at, known := classOf[in.Entry(i)]; known {
				m.Classes[at].Count += class.Count
				continue
			}
			classOf[in.Entry(i)] = len(m.Classes)
			m.Classes = append(m.Classes, *class)
			m.Names = append(m.Names, spec.Name)
			continue
		}
		m.Light += float64(in.Flows[i].MeanRate)
		if _, heavy := model.Heavy(spec, 0); heavy || spec.Trace != nil {
			err = theory.Unmet(
				"the flow %s is no on/off source, and not known to be lighter than a power law", in.Flows[i].Name)
		}
	}
	if len(m.Classes) == 0 {
		err = theory.Unmet("no flow is on/off sources with power-law active periods")
	}
	return m, err
}

func hasPowerLaw(class *overflow.Class) bool {
	_, powerLaw := theory.PowerShape(class.Active)
	return powerLaw
}

// Cause names the sources that most likely overflow the buffer.
func (m Multiplex) Cause(a overflow.Asymptote) string {
	var parts []string
	for class, sources := range a.Cause {
		if sources > 0 {
			parts = append(parts, fmt.Sprintf("%d of %s", sources, m.Names[class]))
		}
	}
	return fmt.Sprintf("caused by long active periods of %s, and goes as buffer^%.3g",
		strings.Join(parts, " and "), -a.Exponent)
}

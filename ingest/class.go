package ingest

import (
	"errors"
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/filter"
)

// OtherClass is the flow of the packets that match no class.
const OtherClass = "other"

// Class is a named flow of a capture: the packets that match a filter in tcpdump's syntax.
// Several classes may have the same name, and then form one flow.
type Class struct {
	Name, Filter string
}

// Check returns what is wrong with the class, if anything.
func (c Class) Check() error {
	_, err := c.compile()
	return err
}

func (c Class) compile() (filter.Filter, error) {
	switch c.Name {
	case "":
		return nil, errors.New("the class has no name; give it one")
	case WholeLink:
		return nil, fmt.Errorf("the name %q stands for the whole link in results; choose another", WholeLink)
	}
	return filter.Parse(c.Filter)
}

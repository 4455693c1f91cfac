package ingest

import (
	"cmp"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/ingest/internal/filter"
)

// noFlow stands for a flow that has no number yet. A flow gets its number with its first packet.
const noFlow = -1

// compiledClass is a [Class] that is ready to match packets.
type compiledClass struct {
	name  string
	match filter.Filter
	flow  int32
}

// classifier gives each packet of a capture its flow: that of the first class that matches, or else that of its key.
type classifier struct {
	reader  *Reader
	classes []compiledClass
	key     keyRule       // zero if there is no key
	rest    compiledClass // without a key, the one flow of the packets that match no class
	table   flowTable     // with a key, the flows so far
	id      flowID        // kept here, so that passing it to the key's functions allocates nothing
}

func newClassifier(r *Reader) (*classifier, error) {
	c := &classifier{reader: r, rest: compiledClass{name: OtherClass, flow: noFlow}}
	for _, class := range r.options.Classes {
		match, err := class.compile()
		if err != nil {
			return nil, fmt.Errorf("class %s: %w", quoted(class.Name), err)
		}
		c.classes = append(c.classes, compiledClass{name: norm.NFC.String(class.Name), match: match, flow: noFlow})
	}
	switch by := r.options.By; {
	case by != "" && by != ByFlow:
		c.key = keyRules[by] // ByFile has no rule.
	case len(c.classes) == 0:
		c.key = keyRules[ByFiveTuple]
	}
	return c, nil
}

// startFile starts a new flow if each file is to be one.
func (c *classifier) startFile() {
	if c.reader.options.By == ByFile && len(c.classes) == 0 {
		c.rest = compiledClass{name: NameAfter(c.reader.file), flow: noFlow}
	}
}

// flow returns the number of a packet's flow.
func (c *classifier) flow(a *arrival) (int32, error) {
	for i := range c.classes {
		if class := &c.classes[i]; class.match(&a.Packet) {
			return c.flowOf(class)
		}
	}
	if c.key.identify == nil {
		return c.flowOf(&c.rest)
	}
	if c.key.ofIP && !a.IsIP() {
		keepKind(&a.Headers, &c.id)
	} else {
		c.key.identify(&a.Headers, &c.id)
	}
	if flow := c.table.find(&c.id); flow != noFlow {
		return flow, nil
	}
	flow, err := c.reader.flows.number(c.nameOf(a))
	c.table.add(&c.id, flow)
	return flow, err
}

// nameOf names the flow that a packet is the first of. An interface goes by its name, unless two share that.
func (c *classifier) nameOf(a *arrival) string {
	byKey := c.key.name(&c.id)
	if c.reader.options.By != ByInterface {
		return byKey
	}
	name := cmp.Or(string(a.InterfaceName(a.Data)), a.Device)
	name = norm.NFC.String(strings.ToValidUTF8(name, "\uFFFD"))
	if _, taken := c.reader.flows.numbers[name]; taken || name == "" || name == WholeLink {
		return byKey
	}
	return name
}

// flowOf returns the number of a class's flow.
func (c *classifier) flowOf(class *compiledClass) (_ int32, err error) {
	if class.flow == noFlow {
		class.flow, err = c.reader.flows.number(class.name)
	}
	return class.flow, err
}

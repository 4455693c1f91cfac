package ingest

import (
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

func recogniseFlowHeader(r *Reader, h head) (*layout, error) { return recogniseHeader(r, h, true) }

func recogniseOneFlowHeader(r *Reader, h head) (*layout, error) { return recogniseHeader(r, h, false) }

// recogniseHeader knows packet lists whose header names a time and a size.
func recogniseHeader(r *Reader, h head, withFlow bool) (*layout, error) {
	for i, candidate := range h.titleRows() {
		names := parseHeader(candidate)
		time, size, flow := names.find(timeNames...), names.find(sizeNames...), names.find(flowNamed...)
		gaps := time < 0
		if gaps {
			time = names.find(gapNames...)
		}
		if time < 0 || size < 0 || withFlow != (flow >= 0) {
			continue
		}
		found := &layout{
			name: "packet list", kind: PacketList, separator: h.separator, firstLine: candidate.line + 1,
			width: len(names), time: time, size: size, rows: h.dataRows(i + 1),
			gaps: gaps, freeText: names.find(infoNames...) == len(names)-1,
		}
		if !found.fitsFirstRows() {
			continue
		}
		if withFlow {
			found.flow = []int{flow}
		} else if found.endpoints = findEndpoints(names); found.endpoints != nil {
			found.name = "packet list with addresses"
		} else if len(names) > 2 && r.options.By != ByFile {
			r.assume("one flow, since no column is named flow")
		}
		if err := found.takeUnits(r, names); err != nil {
			return nil, atLine(candidate.line, err)
		}
		return found, nil
	}
	return nil, nil
}

// fitsFirstRows tells a header from a title that happens to speak of time and size.
func (l *layout) fitsFirstRows() bool {
	return len(l.rows) == 0 || slices.ContainsFunc(l.rows[:min(len(l.rows), 3)], func(r row) bool {
		_, ok := r.number(l.size)
		return ok || len(r.fields) == l.width && len(l.rows) == 1
	})
}

func (l *layout) takeUnits(r *Reader, names header) error {
	if l.time >= 0 {
		if err := l.takeTimeUnit(names[l.time]); err != nil {
			return err
		}
	}
	return l.takeSizeUnit(r, names[l.size])
}

func (l *layout) takeTimeUnit(time columnName) error {
	var known bool
	if l.timePower, known = timeUnits[time.unit]; !known && !l.hasDates() {
		return fmt.Errorf("the time's unit %s is unknown; use s, ms, us or ns", quoted(time.unit))
	}
	return nil
}

func (l *layout) hasDates() bool { return len(l.rows) > 0 && table.IsDate(l.rows[0].cell(l.time)) }

func (l *layout) takeSizeUnit(r *Reader, size columnName) error {
	switch l.unit = size.sizeUnit(); {
	case l.unit == "" && size.unit != "":
		return fmt.Errorf("the size's unit %s is unknown; use bytes or bits", quoted(size.unit))
	case l.kind == FrameSizes:
	case l.unit != "" && r.options.Unit != "" && l.unit != r.options.Unit:
		r.warn("read in %s as its header says; --columns can overrule that", l.unit)
	case l.unit == "":
		if l.unit = r.options.Unit; l.unit == "" {
			l.unit = Bytes
			r.assume("%s is in bytes", quoted(size.name))
		}
	}
	return nil
}

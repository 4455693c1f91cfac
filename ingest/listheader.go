package ingest

import "slices"

// recogniseFlowHeader recognises a packet list whose header names a time, a size and a flow.
func recogniseFlowHeader(r *Reader, h head) (*layout, error) { return recogniseListHeader(r, h, true) }

// recogniseOneFlowHeader recognises a packet list whose header names a time and a size, but no flow.
// Lists of frames have such headers too, so their recognisers are tried first.
func recogniseOneFlowHeader(r *Reader, h head) (*layout, error) {
	return recogniseListHeader(r, h, false)
}

func recogniseListHeader(r *Reader, h head, withFlow bool) (*layout, error) {
	for i := range h.topRows() {
		t, ok := h.tableBelow(i)
		if !ok || t.names.has(flowColumnNames...) != withFlow {
			continue
		}
		found := t.layout(h.separator)
		found.name, found.kind = packetListName, PacketList
		found.freeText = t.names.endsInInfo()
		found.shifts = newShiftCheck(t, h.separator)
		if found.time == noColumn {
			found.time, found.gaps = t.names.find(gapNames...), true
		}
		if found.time == noColumn || !found.fitsFirstRows() {
			continue
		}
		found.takeFlowColumns(r, t)
		if err := found.takeUnits(r, t.names); err != nil {
			return nil, atLine(t.header.line, err)
		}
		if !found.statesTimeUnit && found.hasOnlyWholeTimes() {
			r.assume("times in seconds") // Whole numbers are often milliseconds.
		}
		return found, nil
	}
	return nil, nil
}

func (l *layout) hasOnlyWholeTimes() bool {
	return !slices.ContainsFunc(l.rows, func(r row) bool {
		time, ok := r.number(l.time)
		return !ok || !time.IsWhole()
	})
}

// annotatesPlainList reports whether the rows are time, flow and bytes, which need no
// header, and a comment or an abbreviation names them. The flow's column may then have any name.
func (t headedTable) annotatesPlainList(l *layout) bool {
	isPlain := len(t.names) == 3 && l.time == 0 && l.size == 2 && len(l.rows) > 0 && l.rows[0].shape() == "NWN"
	return isPlain && !l.gaps && (t.header.comment || !t.names.has(timeNames...))
}

// takeFlowColumns finds what tells the flows apart: a column of their names, or else addresses and ports.
func (l *layout) takeFlowColumns(r *Reader, t headedTable) {
	names := t.names
	if flow := names.find(flowColumnNames...); flow != noColumn {
		l.flow = []int{flow}
		return
	}
	if r.options.Rows.areSpread() && findEndpoints(names) == nil && names.has(seriesNames...) {
		l.flow = names.findAll(seriesNames...)
		r.assume("the flows are named by host, interface or port")
		return
	}
	if t.annotatesPlainList(l) {
		l.flow = []int{1}
		r.assume("the flows are named in column 2")
		return
	}
	l.endpoints = findEndpoints(names)
	if l.endpoints != nil {
		l.name = "packet list with addresses"
		return
	}
	if hasOtherColumns := len(names) > 2; hasOtherColumns && r.options.By != ByFile {
		r.assume("one flow, since no column is named flow")
	}
}

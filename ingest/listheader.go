package ingest

// recogniseFlowHeader recognises a packet list whose header names a time, a size and a flow.
func recogniseFlowHeader(r *Reader, h head) (*layout, error) { return recogniseListHeader(r, h, true) }

// recogniseOneFlowHeader recognises a packet list whose header names a time and a size, but no flow.
// Lists of frames have such headers too, so their recognisers are tried first.
func recogniseOneFlowHeader(r *Reader, h head) (*layout, error) {
	return recogniseListHeader(r, h, false)
}

func recogniseListHeader(r *Reader, h head, withFlow bool) (*layout, error) {
	for i, candidate := range h.topRows() {
		names := parseHeader(candidate)
		time := names.find(timeNames...)
		gaps := time == noColumn
		if gaps {
			time = names.find(gapNames...)
		}
		if time == noColumn || !names.has(sizeNames...) || names.has(flowColumnNames...) != withFlow {
			continue
		}
		found := &layout{
			name:      packetListName,
			kind:      PacketList,
			separator: h.separator,
			firstLine: candidate.line + 1,
			width:     len(names),
			freeText:  names.endsInInfo(),
			rows:      h.dataRows(i + 1),
			size:      names.find(sizeNames...),
			time:      time,
			gaps:      gaps,
		}
		if !found.fitsFirstRows() {
			continue
		}
		found.takeFlowColumns(r, names)
		if err := found.takeUnits(r, names); err != nil {
			return nil, atLine(candidate.line, err)
		}
		return found, nil
	}
	return nil, nil
}

// takeFlowColumns finds what tells the flows apart: a column of their names, or else addresses and ports.
func (l *layout) takeFlowColumns(r *Reader, names header) {
	if flow := names.find(flowColumnNames...); flow != noColumn {
		l.flow = []int{flow}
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

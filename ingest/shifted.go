package ingest

import (
	"bytes"
	"net/netip"
	"regexp"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// If a packet has a field twice, as a tunnel or an ICMP error has ip.proto, tshark writes both values with a comma
// between. Without quotation marks, that shifts the later columns of a table with commas. A row's surplus does
// not show this if the table ends in empty cells, or in the Info column with commas of its own.

// repeatableField matches tshark's names for the fields of headers that a packet may have more than once.
var repeatableField = regexp.MustCompile(`^(eth|vlan|mpls|ip|ipv6|icmp|icmpv6|tcp|udp|sctp|gre|dns|tls)\.`)

// shiftCheck finds such rows.
type shiftCheck struct {
	cells      int  // in a row that is not shifted, with the empty ones at its end
	endsInWord bool // The last column before Info holds words, such as the names of protocols.
}

// newShiftCheck returns the check for a table, or nil if it cannot have shifted rows.
func newShiftCheck(t headedTable, separator byte) *shiftCheck {
	repeats := func(c columnName) bool { return repeatableField.MatchString(c.name) }
	if separator != ',' || len(t.rows) == 0 || !slices.ContainsFunc(t.names, repeats) {
		return nil
	}
	if t.names.endsInInfo() {
		holdsWord := func(r row) bool { return !couldBeField([]byte(r.cell(len(t.names) - 2))) }
		return &shiftCheck{cells: len(t.names), endsInWord: atLeastHalf(t.rows, holdsWord)}
	}
	// Some programs end every row with a separator.
	narrowest := slices.MinFunc(t.rows, func(a, b row) int { return a.cells - b.cells })
	return &shiftCheck{cells: max(t.header.cells, narrowest.cells)}
}

// isShifted reports whether the scanner's row is shifted.
func (c *shiftCheck) isShifted(s *table.Scanner) bool {
	infoStart, _, infoHasComma := bytes.Cut(s.Rest, []byte(","))
	if !infoHasComma {
		return s.Cells > c.cells
	}
	beforeInfo := s.Fields[len(s.Fields)-1]
	return couldBeField(infoStart) || c.endsInWord && len(s.Fields) == c.cells-1 && couldBeField(beforeInfo)
}

// couldBeField reports whether a cell is empty, a number or an address, as the value of a header's field is.
func couldBeField(cell []byte) bool {
	if _, isNumber := table.ParseNumber(cell); isNumber || len(cell) == 0 {
		return true
	}
	_, err := netip.ParseAddr(string(cell))
	return err == nil
}

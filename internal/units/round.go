package units

import (
	"strconv"

	"github.com/fairtail/fairtail/traces"
)

// Rounded returns a number to some significant digits, so that it is short when it is written out exactly.
func Rounded(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // It reads all that it writes.
	return rounded
}

// RoundedRate returns a rate to seven significant digits of its bits a second.
func RoundedRate(rate traces.Rate) traces.Rate { return traces.Rate(Rounded(float64(rate)*8, 7) / 8) }

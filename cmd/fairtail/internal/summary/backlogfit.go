package summary

import (
	"fmt"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

const bitsPerByte = 8

// intervalChoice says whether estimates are written with their intervals.
type intervalChoice bool

const (
	withIntervals    intervalChoice = true
	withoutIntervals intervalChoice = false
)

// backlogFit describes the Weibull bound C·exp(−η·w^ν) of a flow's backlog at one service rate.
func (p *page) backlogFit(b replay.BacklogFit) {
	p.detail("backlog", fmt.Sprintf("at %s (load %s): %s",
		units.Rate(b.Rate), units.Number(b.Load), describeNu(b, withIntervals)))
	if b.Err != nil {
		return
	}
	// If no Weibull curve describes the tail, its C and η mean nothing either.
	if !b.Fit.TooHeavy() {
		p.detail("", describeCAndEta(b.Fit))
	}
	p.detail("", fmt.Sprintf("The tail is %s.", b.Fit.Verdict()))
}

// describeNu gives ν and the Hurst parameter H = 1 − ν/2, or says why they are no finding.
func describeNu(b replay.BacklogFit, intervals intervalChoice) string {
	if b.Err != nil {
		return fmt.Sprintf("no ν or H (%s)", unfitReason(b.Err))
	}
	wb := b.Fit
	var text string
	switch {
	case wb.TooHeavy():
		text = fmt.Sprintf("no ν%s or H: the tail is heavier than Weibull", markIfWeak(wb))
	case wb.TooLight():
		text = fmt.Sprintf("ν ≥1%s, H ≤0.5", markIfWeak(wb))
	case intervals == withIntervals && wb.Intervals != nil:
		hurst, _ := b.Hurst()
		text = fmt.Sprintf("ν %s, H %s", withInterval(wb.Intervals.Nu, decimals(3)), withInterval(hurst, decimals(2)))
	default:
		text = fmt.Sprintf("ν %.3f%s, H %.2f", wb.Curve.Nu, markIfWeak(wb), wb.Curve.Hurst())
	}
	if wb.PowerLawBetter {
		text += fmt.Sprintf("; a power law of exponent %.3g fits better", wb.PowerLaw)
	}
	return text
}

func describeCAndEta(wb fit.WBFit) string {
	c := units.Number(wb.Curve.C)
	eta := units.Number(wb.Curve.Eta)
	if wb.Intervals != nil {
		c = withInterval(wb.Intervals.C, units.Number)
		eta = withInterval(wb.Intervals.Eta, units.Number)
	}
	text := fmt.Sprintf("C %s, η %s (%.3g for bits), from %s",
		c, eta, wb.Curve.Scaled(bitsPerByte).Eta, units.Count(wb.Levels, "level"))
	if wb.Envelope.C > 0 {
		text += fmt.Sprintf("; the envelope's C is %.3g", wb.Envelope.C)
	}
	return text
}

package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// settleUnits gives the rates their unit, and the times theirs if anything tells it.
func (r *rateReader) settleUnits(c *rateColumns) error {
	if err := r.settleRateUnit(c); err != nil {
		return err
	}
	if c.dated || c.time.timeUnit > 0 {
		return nil
	}
	if c.time.hasUnknownUnit() {
		return atLine(c.header.line, fmt.Errorf("the unit of %s is unknown; use s, ms, us or ns, or %s or the like",
			quoted(c.time.text), c.advise("time_ms")))
	}
	c.time.timeUnit = c.header.remarkedTimeUnit()
	if c.time.timeUnit == 0 {
		r.takeEpochUnit(c)
	}
	return nil
}

func (r *rateReader) settleRateUnit(c *rateColumns) error {
	const giveUnit = "give it, such as --rate-unit Mbit (in a scenario: unit)"
	inFile := c.rate.rateUnit
	if inFile == 0 && !c.rate.hasUnknownUnit() {
		inFile = c.header.remarkedRateUnit()
	}
	switch given := r.given.Unit; {
	case given == 0 && inFile == 0 && c.rate.text == "":
		return errors.New("the file names no unit for its rates; " + giveUnit)
	case given == 0 && inFile == 0:
		return atLine(c.header.line, fmt.Errorf("%s does not tell the unit of the rates beyond doubt; %s",
			quoted(c.rate.text), giveUnit))
	case given != 0 && inFile != 0 && given != inFile:
		r.warn("it names the unit %s, but is read in %s; leave out --rate-unit to go by the file",
			units.Rate(inFile), units.Rate(given))
	case c.rate.hasUnknownUnit():
		r.warn("the unit of %s is unknown, and is taken as %s; check --rate-unit",
			quoted(c.rate.text), units.Rate(given))
	}
	c.rate.rateUnit = cmp.Or(r.given.Unit, inFile)
	return nil
}

// takeEpochUnit recognises times since 1970 that cannot be in seconds, as they would be thousands of years ahead.
func (r *rateReader) takeEpochUnit(c *rateColumns) {
	const from2001, to2096 = 1e9, 4e9 // in seconds
	first, _ := r.table.rows[0].number(c.time.index)
	for _, unit := range []string{"ms", "us", "ns"} {
		if inSeconds := first.Float() * tickWords[unit].Seconds(); inSeconds >= from2001 && inSeconds < to2096 {
			c.time.timeUnit = tickWords[unit]
			r.warn("its times are taken as %s since 1970; if that is right, %s", unit, c.advise("time_"+unit))
		}
	}
}

// warnOfAbsurdSteps warns of steps that are more likely to come from a wrong column or unit than from a link.
func (r *rateReader) warnOfAbsurdSteps(c rateColumns, steps []traces.RateStep) {
	const terabit = 1e12 / 8
	byRate := func(a, b traces.RateStep) int { return cmp.Compare(a.Rate, b.Rate) }
	if peak := slices.MaxFunc(steps, byRate).Rate; peak >= terabit {
		r.warn("its rates reach %s; check --rate-unit", units.Rate(peak))
	}
	const enoughRates = 8
	sameRate := func(a, b traces.RateStep) bool { return a.Rate == b.Rate }
	onlyRises := slices.IsSortedFunc(steps, byRate) &&
		len(slices.CompactFunc(slices.Clone(steps), sameRate)) >= enoughRates
	if onlyRises && !c.rate.isRate {
		r.warn("its rates never fall, like a clock or a running total; if they are rates, %s", c.advise("time"))
	}
	if !c.dated && c.time.timeUnit == 0 && len(steps) > 1 {
		r.doubtSeconds(c, time.Duration(steps[len(steps)-1].At), len(steps)-1)
	}
}

// doubtSeconds warns of anything that speaks against seconds, for times whose unit nothing has told.
func (r *rateReader) doubtSeconds(c rateColumns, length time.Duration, changes int) {
	const longStep, shortStep = 100 * time.Second, 50 * time.Millisecond
	const year2000, year2100 = 36526, 73051 // as spreadsheets count days
	first, _ := r.table.rows[0].number(c.time.index)
	meanStep, needed := length/time.Duration(changes), r.given.Needed
	doubt, otherwise := "", "time_ms"
	switch {
	case first.Float() >= year2000 && first.Float() < year2100 && meanStep < shortStep:
		doubt, otherwise = "though they could be a spreadsheet's dates", "time_days"
	case c.time.isTime && len(c.time.unknown) > 0:
		doubt = fmt.Sprintf("though %s in their name may be a unit", quoted(c.time.unknown[0]))
	case c.header.mentionsFractions():
		doubt = "though a line above them speaks of smaller units"
	case meanStep >= longStep:
		doubt = "so a rate holds for " + units.Seconds(meanStep.Seconds())
	case needed > 0 && meanStep >= time.Second && (needed < meanStep || needed < length/500):
		doubt = fmt.Sprintf("so it lasts %s, and the traffic only %s",
			units.Seconds(length.Seconds()), units.Seconds(needed.Seconds()))
	default:
		return
	}
	r.warn("its times are taken as seconds, %s; %s, or the same with time_s", doubt, c.advise(otherwise))
}

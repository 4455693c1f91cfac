package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// Multiscale is traffic that is as bursty as a measured flow at every time scale: see [synth.Multiscale].
// It sends frames if it has a frame rate, and otherwise packets.
type Multiscale struct {
	Rate  traces.Rate   `key:"rate,required,positive"`
	Block time.Duration `key:"block,required,positive"`
	// Peaks are the rates of a block's busiest half, quarter and so on, in times the mean rate.
	Peaks []float64 `key:"peaks,required,positive,commas"`
	// Spreads say how unevenly each halving divides the other stretches: from 0, evenly, to 1, all to one half.
	Spreads []float64 `key:"spreads,required,natural,fraction,commas"`

	// Sizes are the packets' sizes, and Mix says in what proportions they occur. By default those are equal.
	Sizes []traces.Size `key:"sizes,positive,packet,commas"`
	Mix   []float64     `key:"mix,positive,commas"`

	FPS float64 `key:"fps,positive"`
	// Group has the proportions of the frames' sizes in a group of pictures.
	Group []float64   `key:"group,natural,commas"`
	MTU   traces.Size `key:"mtu,positive,packet"`
}

func (m *Multiscale) check() (key string, err error) {
	if key, err := m.checkScales(); err != nil {
		return key, err
	}
	switch {
	case m.FPS > 0 && len(m.Sizes)+len(m.Mix) > 0:
		return "fps", errors.New("fps is for frames, and sizes and mix are for packets; keep one or the others")
	case m.FPS == 0 && (len(m.Group) > 0 || m.MTU > 0):
		return "", errors.New("group and mtu are for frames; add fps, or remove them")
	case len(m.Group) > 0 && slices.Max(m.Group) == 0:
		return "group", errors.New("all frames are empty; give at least one a proportion above 0")
	case len(m.Mix) > 0 && len(m.Mix) != len(m.Sizes):
		return "mix", fmt.Errorf("there are %d proportions for %d sizes; give one for each", len(m.Mix), len(m.Sizes))
	}
	return "", nil
}

func (m *Multiscale) checkScales() (key string, err error) {
	if len(m.Peaks) > synth.MaxHalvings {
		return "peaks", fmt.Errorf("%d peaks are above the limit of %d; leave out the last ones",
			len(m.Peaks), synth.MaxHalvings)
	}
	if len(m.Spreads) != len(m.Peaks) {
		return "spreads", fmt.Errorf("there are %d spreads for %d peaks; give one for each",
			len(m.Spreads), len(m.Peaks))
	}
	// The busier half of a stretch has between half and all of its bytes.
	before := 1.0
	for i, peak := range m.Peaks {
		if peak < before || peak > 2*before {
			return itemPath("peaks", i), fmt.Errorf(
				"the busier half of a stretch at %v times the mean rate cannot be at %v; give a value from %v to %v",
				before, peak, before, 2*before)
		}
		before = peak
	}
	return "", nil
}

func (m *Multiscale) fillDefaults() {
	switch {
	case m.FPS > 0:
		m.MTU = cmp.Or(m.MTU, DefaultMTU)
	case len(m.Sizes) == 0:
		m.Sizes = []traces.Size{DefaultPacket}
	}
}

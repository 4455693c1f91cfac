package main

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
)

const (
	// patience is how long a stage may take before it gets a bar.
	patience = time.Second
	barSteps = 1000
)

// meter shows how far a long stage is and the time left, if standard error is a terminal.
type meter struct {
	lock     sync.Mutex
	terminal bool
	stage    string
	since    time.Time
	from     float64 // the part that was done when the bar appeared
	bar      *progressbar.ProgressBar
}

var progress = meter{terminal: term.IsTerminal(int(os.Stderr.Fd()))}

func (m *meter) show(stage string, done float64) {
	if !m.terminal {
		return
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	if stage != m.stage || done < m.from {
		m.remove()
		m.stage, m.since, m.from = stage, time.Now(), 0
	}
	if m.bar == nil && time.Since(m.since) > patience {
		m.from = done
		m.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(summary.Text(stage)),
			progressbar.OptionThrottle(200*time.Millisecond), progressbar.OptionSetWidth(24), progressbar.OptionSetPredictTime(true))
	}
	if m.bar != nil {
		_ = m.bar.Set(min(int(done*barSteps), barSteps-1))
	}
}

func (m *meter) clear() {
	m.lock.Lock()
	defer m.lock.Unlock()
	m.remove()
}

func (m *meter) remove() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}

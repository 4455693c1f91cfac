package fluid_test

import (
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// withOnePacket returns a server that has got a packet of 1000 B at so many seconds.
func withOnePacket(t *testing.T, rate traces.Rate, seconds float64, drained bool) *fluid.GPS {
	t.Helper()
	g, err := fluid.NewGPS(fluid.Link{Rate: rate, Flows: []fluid.Flow{{Weight: 1, Tracked: true}}})
	testenv.Must(t, err)
	testenv.Must(t, g.Serve([]traces.Packet{{Time: traces.Time(seconds * 1e9), Bytes: 1000}}, new(fluid.Step)))
	if drained {
		g.Drain(new(fluid.Step))
	}
	return g
}

func TestAnAppendedServerHasBothBusyPeriodsInOneWindow(t *testing.T) {
	g := withOnePacket(t, 1000, 0, true)
	testenv.Must(t, g.Append(withOnePacket(t, 1000, 9, true)))
	m := g.Flow(0)
	testenv.Near(t, "the window", g.Window(), 10, 1e-12)
	testenv.Near(t, "the mean backlog", m.Backlog.Mean, 2*500/10, 1e-9)
	testenv.Near(t, "the part of the time with a backlog", m.Backlog.Tail[0].CCDF, 0.2, 1e-12)
	testenv.Near(t, "the busy periods", float64(m.Backlog.Tail[0].Excursions), 2, 0)
}

func TestOnlyALaterPartOfTheSameLinkIsAppended(t *testing.T) {
	g := withOnePacket(t, 1000, 0, true)
	testenv.Says(t, g.Append(withOnePacket(t, 2000, 9, true)), "different links")
	testenv.Says(t, g.Append(withOnePacket(t, 1000, 9, false)), "not drained")
	testenv.Says(t, g.Append(withOnePacket(t, 1000, 0.5, true)), "cut them where the link is idle")
	testenv.Says(t, g.Append(g), "cut them where the link is idle")
}

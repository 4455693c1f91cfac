package pgps_test

import (
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

func TestOnlyALaterPartOfTheSameLinkIsAppended(t *testing.T) {
	withOnePacket := func(rate, seconds float64) *pgps.Link {
		link, _ := alone(t, linkOf(rate, []float64{1}), pgps.WFQ, []traces.Packet{packet(seconds, 0, 1000)})
		return link
	}
	unused, err := pgps.New(linkOf(1000, []float64{1}), pgps.WFQ)
	testenv.Must(t, err)

	link := withOnePacket(1000, 0)
	testenv.Says(t, link.Append(withOnePacket(2000, 9)), "links differ")
	testenv.Says(t, link.Append(unused), "no packets")
	testenv.Says(t, link.Append(withOnePacket(1000, 0.5)), "cut them where the link is idle")
	testenv.Must(t, link.Append(withOnePacket(1000, 9)))
	testenv.Near(t, "the window", link.Window(), 10, 1e-12)
	testenv.Near(t, "the mean backlog", link.Flow(0, 10).Backlog.Mean, 2*500/10, 1e-9)
}

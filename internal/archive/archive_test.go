package archive

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

func TestEachPlaceLeadsToItsRecord(t *testing.T) {
	a, err := New()
	testenv.Must(t, err)
	defer a.Close()
	records := []*ingest.Record{
		{LinkType: 101, Wire: 1500, Data: []byte("short")},
		nil, // a segment of the next
		{LinkType: 1, Wire: 9000, Data: bytes.Repeat([]byte("long"), 2000)},
		{LinkType: 101, Wire: 60, Data: []byte("last")},
	}
	var places []traces.Packet
	for i, record := range records {
		a.Add(traces.Time(10*i), 0, record)
		if endOfFile := i%2 == 1; endOfFile {
			places = append(places, testenv.Packets(t, a.TakePlaces())...)
		}
	}
	if len(places) != len(records) || !slices.Equal(a.Links(), []pcapout.Link{{Type: 101}, {Type: 1}}) {
		t.Fatalf("the places are %v, and the link types %v", places, a.Links())
	}
	for i, want := range slices.Backward(records) {
		got, found, err := a.Record(places[i])
		testenv.Must(t, err)
		if places[i].Time != traces.Time(10*i) || found != (want != nil) || found && !reflect.DeepEqual(got, *want) {
			t.Errorf("the place %v gives %.20q, %v", places[i], got.Data, found)
		}
	}
}

func TestPlacesReachBeyondTwoGibibytes(t *testing.T) {
	for _, offset := range []int64{0, 1<<31 - 1, 1 << 31, 1<<32 + 5, 1 << 50} {
		place := placeOf(0, offset)
		if offsetOf(place) != offset || place.Bytes < 0 || place.Flow < 0 {
			t.Errorf("the offset %d gives the place %v", offset, place)
		}
	}
}

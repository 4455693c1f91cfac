package ingest_test

import (
	"fmt"
	"strings"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/traces"
)

// The format is found from the content, here a table as a European spreadsheet saves it.
func Example() {
	file := strings.NewReader("Time [ms];Flow;Bytes\n0,5;web;1500\n")
	reader, err := ingest.NewReader("list.csv", file, ingest.Options{})
	if err != nil {
		panic(err)
	}
	err = traces.Each(reader, func(batch []traces.Packet) error {
		fmt.Println(batch[0].Time, "ns", reader.Flows()[batch[0].Flow], batch[0].Bytes)
		return nil
	})
	if err != nil {
		panic(err)
	}

	// Output:
	// 500000 ns web 1500
}

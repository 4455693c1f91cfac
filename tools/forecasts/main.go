// Forecasts measures how good the forecasts of a backlog are, and prints the tables of docs/forecasts.md.
// It forecasts from models whose true tails are known, and from parts of real traces.
//
//	FAIRTAIL_DATA=/path/to/traces go run ./tools/forecasts
//	go run ./tools/forecasts -only noise -trials 20
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
)

func main() {
	trials := flag.Int("trials", 100, "traces of each model")
	only := flag.String("only", "", "run only the rows whose name matches this `pattern`")
	flag.Parse()
	if err := run(*trials, *only, os.Getenv("FAIRTAIL_DATA")); err != nil {
		log.Fatal(err)
	}
}

func run(trials int, only, data string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	var nuRows []string
	fmt.Println(forecastHeading)
	for _, m := range models() {
		if !wanted.MatchString(m.name) {
			continue
		}
		outcomes, slopes, err := m.try(trials)
		if err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
		for i, p := range m.probabilities {
			fmt.Println(forecastRow(m.name, p, outcomes[i]))
		}
		nuRows = append(nuRows, nuRow(m.name, m.nu, slopes))
	}
	if err := tryRealTraces(wanted, data); err != nil {
		return err
	}
	fmt.Printf("\n%s\n", nuHeading)
	for _, row := range nuRows {
		fmt.Println(row)
	}
	return nil
}

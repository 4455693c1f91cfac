// Bench times fairtail beside its peers, and prints the median ratios. Run it
// from the repository's root: go run ./tools/bench. It needs ns-2 and capinfos.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
)

func main() {
	rounds := flag.Int("rounds", 7, "how often to run each pair")
	only := flag.String("only", "", "run only the comparisons whose name matches this `pattern`")
	script := flag.String("ns-script", "",
		"a Tcl `file` for ns-2 in place of the built-in one; it is given DRR, the flows and the packets")
	flag.Parse()

	var err error
	if work, found := bare[flag.Arg(0)]; found {
		err = work(flag.Arg(1), flag.Arg(2))
	} else {
		err = bench(*rounds, *only, *script)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func bench(rounds int, only, script string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "fairtail-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	setup, err := newSetup(dir, script)
	if err != nil {
		return err
	}
	fmt.Printf(columns, "first / second", "first s", "second s", "ratio", "range", "target", "MB")
	for _, c := range comparisons() {
		if !wanted.MatchString(c.name) {
			continue
		}
		line, err := c.run(setup, rounds)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		fmt.Print(line)
	}
	return nil
}

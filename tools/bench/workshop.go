package main

import (
	_ "embed"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

//go:embed drr.tcl
var drrScript string

// packetsPerSecond of 1000 B load 100 Mbit/s to 0.9.
const packetsPerSecond = 11250

// workshop makes the inputs and commands of the comparisons, and keeps the first error.
type workshop struct {
	dir, program, script string
	err                  error
}

func newWorkshop(dir, script string) (*workshop, error) {
	w := &workshop{dir: dir, program: filepath.Join(dir, "fairtail"), script: script}
	if script == "" {
		w.script = w.write("drr.tcl", drrScript)
	}
	_, err := command{"go", "build", "-o", w.program, "./cmd/fairtail"}.measure(false)
	return w, err
}

func (w *workshop) write(name, content string) string {
	path := filepath.Join(w.dir, name)
	w.err = errors.Join(w.err, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func (w *workshop) poisson(flows, packets int) string {
	return w.write(fmt.Sprintf("poisson-%d-%d.yaml", flows, packets), fmt.Sprintf(
		"link: {rate: 100Mbit}\nduration: %gs\nflows: [{name: f, copies: %d, poisson: {rate: %gbit}}]\n",
		float64(packets)/packetsPerSecond, flows, 8000*packetsPerSecond/float64(flows)))
}

// samples writes distinct values: a lognormal body, and a power tail.
func (w *workshop) samples(n int) string {
	random := rand.New(rand.NewPCG(1, 1))
	var text []byte
	for range n {
		value := math.Exp(random.NormFloat64()/2 + random.ExpFloat64()/1.5)
		text = append(strconv.AppendFloat(text, value, 'g', -1, 64), '\n')
	}
	return w.write(fmt.Sprintf("samples-%d.txt", n), string(text))
}

func (w *workshop) replay(args ...string) command { return w.job("replay", args...) }

func (w *workshop) job(name string, args ...string) command {
	return append(command{w.program, name, "--no-report", "--force", "--out", filepath.Join(w.dir, "out")}, args...)
}

func (w *workshop) ns(flows, packets int) command {
	return command{"ns", w.script, "DRR", strconv.Itoa(flows), strconv.Itoa(packets)}
}

func (w *workshop) self(args ...string) command {
	program, err := os.Executable()
	w.err = errors.Join(w.err, err)
	return append(command{program}, args...)
}

func (w *workshop) packetTable() string {
	dir := filepath.Join(w.dir, "rows")
	_, err := w.replay(w.poisson(1000, packets), "--packets", "--out", dir).measure(false)
	w.err = errors.Join(w.err, err)
	return filepath.Join(dir, "packets.parquet")
}

// contracts writes flows without weights, each with its own ν.
func (w *workshop) contracts(flows int) string {
	random, text := rand.New(rand.NewPCG(1, 1)), []byte("link: {load: 0.9}\nflows:\n")
	for i := range flows {
		text = fmt.Appendf(text, "  - {name: f%d, wb: {rate: %dkbit, nu: %.6f}}\n", i, 1+random.IntN(1000), 0.1+0.9*random.Float64())
	}
	return w.write(fmt.Sprintf("contracts-%d.yaml", flows), string(text))
}

package replay

import (
	"context"
	"errors"
	"fmt"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/traceout"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Generate writes the packets of a scenario to the file [Options.Write], as .pcap, .pcapng, .csv or .parquet by
// its name. The packets are those that [Run] would replay. It returns what the file holds.
func Generate(ctx context.Context, s *scenario.Scenario, options Options) (*Contents, error) {
	open, err := traceout.For(options.Write)
	if err == nil {
		err = results.CheckFile(options.Write, options.Force, inputsOf(s))
	}
	if err != nil {
		return nil, err
	}
	p := emptyPlan(options)
	defer p.close()
	if err := p.addSources(ctx, s, true); err != nil {
		return nil, err
	}
	file, err := results.StageFile(options.Write)
	if err != nil {
		return nil, err
	}
	defer file.Discard()
	contents := &Contents{Input: Input{Path: options.Write}, Warnings: p.result.Warnings}
	for _, flow := range p.result.Flows {
		contents.Names = append(contents.Names, flow.Name)
	}
	out, err := open(file, contents.Names)
	if err != nil {
		return nil, results.FileFault(options.Write, err)
	}
	if err := traces.Each(cancellable(ctx, p.stream(unwatched)), func(batch []traces.Packet) error {
		contents.Add(batch)
		return results.FileFault(options.Write, out.Write(batch))
	}); err != nil {
		return nil, err
	}
	if contents.Packets == 0 {
		return nil, p.scenario.Fault("duration", errors.New("no packet arrives in this time; make it longer, or the rates higher"))
	}
	tiny, err := out.Close()
	if err != nil {
		return nil, results.FileFault(options.Write, err)
	}
	if tiny > 0 {
		contents.Warnings = append(contents.Warnings, fmt.Sprintf(
			"%d packets are too short for their headers, and will be read as undecoded; a .csv or .parquet file keeps their flows", tiny))
	}
	contents.Flows = append(contents.Flows, make([]traces.Count, len(contents.Names)-len(contents.Flows))...)
	return contents, file.Commit()
}

func inputsOf(s *scenario.Scenario) (paths []string) {
	s.EachPath(func(path *string) { paths = append(paths, *path) })
	return paths
}

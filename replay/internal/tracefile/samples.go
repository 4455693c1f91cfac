package tracefile

import (
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/result"
)

// Samples reads a column of numbers from a text file, and describes the file.
func (r Reader) Samples(path string, options ingest.SampleOptions) ([]float64, result.Input, error) {
	file := r.hashingOpener(path)
	defer file.close()
	content, err := file.open(path)
	if err != nil {
		return nil, result.Input{}, err
	}
	values, assumptions, err := ingest.ReadSamples(path, content, options)
	if err != nil {
		return nil, result.Input{}, err
	}
	if err := file.hashRest(); err != nil {
		return nil, result.Input{}, err
	}
	return values, result.Input{
		Path:        path,
		SHA256:      file.sum(),
		Format:      ingest.Format{Name: "samples"},
		Assumptions: assumptions,
	}, nil
}

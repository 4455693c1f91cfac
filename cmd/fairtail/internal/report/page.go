// Package report makes one HTML page, and its figures as files, from stored results.
package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/version"
)

// Page is a report.
type Page struct {
	Title, Subtitle    string
	Findings, Cautions []string
	Sections           []*section
	ids                map[string]bool
}

type section struct {
	Title, Text string
	Folded      bool
	Table       *table
	Figures     []*figure
}

type figure struct {
	ID, Title, Caption string
	SVG                template.HTML
	chart              *chart
}

type table struct {
	Heads []string
	Rows  [][]cell
	Prose bool // its cells are sentences, and it is not sorted
}

// Numeric reports whether a column holds numbers.
func (t *table) Numeric(column int) bool {
	return slices.ContainsFunc(t.Rows, func(row []cell) bool { return row[column].Key != nil })
}

// cell is sorted by its key, if it has one.
type cell struct {
	Text string
	Key  *float64
}

func (p *Page) section(title, text string) *section {
	s := &section{Title: title, Text: text}
	p.Sections = append(p.Sections, s)
	return s
}

var unsafeInName = regexp.MustCompile(`[^\p{L}\p{N}]+`)

// show adds the charts that have anything to draw. Their files are named after the owner, a flow or "".
func (p *Page) show(s *section, owner string, charts ...*chart) {
	if p.ids == nil {
		p.ids = make(map[string]bool)
	}
	for _, c := range charts {
		if !c.ranged() {
			continue
		}
		base := strings.Trim(unsafeInName.ReplaceAllString(strings.ToLower(shorten(owner, 48)+"-"+c.id), "-"), "-")
		id := base
		for n := 2; p.ids[id]; n++ {
			id = fmt.Sprintf("%s-%d", base, n)
		}
		p.ids[id] = true
		s.Figures = append(s.Figures, &figure{ID: id, Title: c.title, Caption: c.caption, chart: c})
	}
}

// EachFigure renders the figures on all cores, and calls use with each one's name and content, from several goroutines.
func (p *Page) EachFigure(format string, use func(name string, content []byte) error) error {
	return p.render(format, func(f *figure, content []byte) error { return use(f.ID+"."+format, content) })
}

func (p *Page) render(format string, use func(*figure, []byte) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, s := range p.Sections {
		for _, f := range s.Figures {
			group.Go(func() (err error) {
				defer func() {
					if cause := recover(); cause != nil { // the plotting library's way to refuse
						err = fmt.Errorf("the figure %s cannot be drawn: %v; please report it", f.ID, cause)
					}
				}()
				content, err := f.chart.render(format)
				if err != nil {
					return err
				}
				return use(f, content)
			})
		}
	}
	return group.Wait()
}

//go:embed page.html
var layout string

// HTML returns the page as one file that needs no network.
func (p *Page) HTML() ([]byte, error) {
	if err := p.render("svg", func(f *figure, content []byte) error {
		_, element, _ := strings.Cut(string(content), "<svg")
		f.SVG = template.HTML("<svg" + element)
		return nil
	}); err != nil {
		return nil, err
	}
	page, err := template.New("report").Funcs(template.FuncMap{"text": summary.Text, "version": version.String}).Parse(layout)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = page.Execute(&out, p)
	return out.Bytes(), err
}

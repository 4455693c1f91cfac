package report

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"regexp"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/internal/version"
)

// Page is a report.
type Page struct {
	Title, Subtitle    string
	Findings, Cautions []string
	Sections           []*section
	figureIDs          map[string]bool
}

// section is left off the page if it has neither figures nor rows.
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

// New returns the report of one folder, or the comparison of several.
func New(folders ...*stored.Result) (*Page, error) {
	if len(folders) == 1 {
		return pageOf(folders[0]), nil
	}
	var runs []*stored.Result
	for _, r := range folders {
		switch {
		case r.Pooled != nil || r.Command == "capacity":
			return nil, fmt.Errorf(
				"%s has no tails of its own to compare; name it alone, or name the folders of single runs", r.Dir)
		case r.Parts != nil:
			runs = append(runs, r.Parts...)
		default:
			runs = append(runs, r)
		}
	}
	return comparisonPage(runs), nil
}

func pageOf(r *stored.Result) *Page {
	switch {
	case r.Pooled != nil:
		return sweepPage(r)
	case r.Parts != nil:
		p := comparisonPage(r.Parts)
		p.Title = "Demo: synthetic video and web traffic under two weightings"
		return p
	case r.Command == "capacity":
		return regionPage(r)
	}
	return runPage(r)
}

func (p *Page) addSection(title, text string) *section {
	s := &section{Title: title, Text: text}
	p.Sections = append(p.Sections, s)
	return s
}

// unfolded is how many flows' sections are open at first.
const unfolded = 4

// addFlowSection adds the section of the page's nth flow, counted from 0.
func (p *Page) addFlowSection(n int, flow, text string) *section {
	title := "Flow " + flow
	if flow == stored.LinkName {
		title = "All flows together"
	}
	s := p.addSection(title, text)
	s.Folded = n >= unfolded
	return s
}

// show adds the charts that have anything to draw. Their files are named after the owner, which is a flow or "".
func (p *Page) show(s *section, owner string, charts ...*chart) {
	for _, c := range charts {
		if c.isEmpty() {
			continue
		}
		c.setRanges()
		s.Figures = append(s.Figures, &figure{
			ID: p.newFigureID(owner, c.id), Title: c.title, Caption: c.caption, chart: c,
		})
	}
}

var unsafeInName = regexp.MustCompile(`[^\p{L}\p{N}]+`)

// newFigureID returns a name that is safe for a file, and that no other figure of the page has.
func (p *Page) newFigureID(owner, chartID string) string {
	base := strings.ToLower(shorten(owner, 48) + "-" + chartID)
	base = strings.Trim(unsafeInName.ReplaceAllString(base, "-"), "-")
	id := base
	for n := 2; p.figureIDs[id]; n++ {
		id = fmt.Sprintf("%s-%d", base, n)
	}
	if p.figureIDs == nil {
		p.figureIDs = make(map[string]bool)
	}
	p.figureIDs[id] = true
	return id
}

// renderFigures draws the figures on all cores. It calls use from several goroutines at once.
func (p *Page) renderFigures(ctx context.Context, format string, use func(f *figure, content []byte) error) error {
	var figures []*figure
	for _, s := range p.Sections {
		figures = append(figures, s.Figures...)
	}
	return parallel.Each(ctx, figures, func(f *figure) error {
		content, err := f.render(format)
		if err != nil {
			return err
		}
		return use(f, content)
	})
}

func (f *figure) render(format string) (content []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil { // The plotting library panics on what it cannot draw.
			err = fmt.Errorf("the figure %s cannot be drawn: %v; please report it", f.ID, cause)
		}
	}()
	return f.chart.render(format)
}

//go:embed page.html
var layout string

// HTML returns the page as one file that needs no network.
func (p *Page) HTML() ([]byte, error) {
	err := p.renderFigures(context.Background(), "svg", func(f *figure, content []byte) error {
		_, element, _ := strings.Cut(string(content), "<svg") // An XML prologue has no place inside HTML.
		f.SVG = template.HTML("<svg" + element)
		return nil
	})
	if err != nil {
		return nil, err
	}
	functions := template.FuncMap{"text": summary.Text, "version": version.String}
	page, err := template.New("report").Funcs(functions).Parse(layout)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = page.Execute(&out, p)
	return out.Bytes(), err
}

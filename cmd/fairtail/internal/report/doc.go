// Package report makes one HTML page, and its figures as files, from stored results.
//
// It reads result folders and never runs a simulation, so a report can be made again at any time.
// The commands call [Extras.Add] on the folder that they have just written, which comes down to this:
//
//	r, err := stored.Open(dir)
//	page, err := report.New(r)
//	html, err := page.HTML()
//
// A [Page] starts with findings, which are sentences that answer the user's question, and with cautions, which say
// what not to trust. Sections of figures and tables follow. run.go, region.go, compare.go and sweep.go each put
// together one kind of page.
//
// A figure starts as a chart, which is only data: two axes and some series of points. draw.go turns it into SVG, PDF
// or PNG. A missing value is NaN throughout. A chart drops such points, and a page drops charts without points and
// columns without values, so the code that fills them seldom has to ask what a run has.
//
// Decisions rest on numbers and codes, such as [results.FitWeak], and never on the wording of a note.
package report

// Package summary describes results for a terminal, on about one screen.
//
// There is a function for each command, such as [Replay], [Fit] and [Sizing].
// It takes what package replay returned, and gives back the text to print:
//
//	result, err := replay.Run(ctx, s, options)
//	fmt.Print(summary.Replay(result))
//
// A summary is made of tables, and of paragraphs that have a label in the left
// margin and are wrapped to 80 columns. Where a result has many flows, the
// summary shows the largest, and says which table has the rest.
//
// The names of flows and files come from the user's data, and could hold codes
// that a terminal obeys. Every line therefore passes through [Text]. Use that,
// or [JSON], for anything else that is printed.
package summary

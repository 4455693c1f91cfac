package results

import "strings"

// CSVText returns a user's text as a cell that stays text: a spreadsheet would run one that starts like a formula.
func CSVText(text string) string {
	if bare := strings.TrimLeft(text, "' "); bare != "" && strings.ContainsRune("=+-@\t\r", rune(bare[0])) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;|\t\"\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// Package suggest finds what a user probably meant to type.
package suggest

import "strings"

// maxLetters bounds the work for very long words, whose start is enough to go by.
const maxLetters = 128

// Nearest returns the known word that is fewest edits from word, whatever their case.
// Of several that are equally near, it returns the first. If none is known, it returns "".
func Nearest(word string, known []string) (nearest string) {
	typed := letters(word)
	fewest := 0
	for i, candidate := range known {
		edits := distance(typed, letters(candidate))
		if i == 0 || edits < fewest {
			nearest, fewest = candidate, edits
		}
	}
	return nearest
}

func letters(word string) []rune {
	runes := []rune(strings.ToLower(word))
	return runes[:min(len(runes), maxLetters)]
}

// distance counts the insertions and deletions that turn a into b. A substitution counts
// as two, so that an abbreviation stays nearer to its word than to some other short one.
func distance(a, b []rune) int { return len(a) + len(b) - 2*longestCommon(a, b) }

// longestCommon returns the length of the longest common subsequence. It fills the usual table one row at a time:
//
//	L[i][j] = L[i−1][j−1] + 1              if a[i] = b[j]
//	L[i][j] = max(L[i−1][j], L[i][j−1])    otherwise
func longestCommon(a, b []rune) int {
	var row [maxLetters + 1]int
	for _, x := range a {
		diagonal := 0
		for j, y := range b {
			above := row[j+1]
			if x == y {
				row[j+1] = diagonal + 1
			} else {
				row[j+1] = max(above, row[j])
			}
			diagonal = above
		}
	}
	return row[len(b)]
}

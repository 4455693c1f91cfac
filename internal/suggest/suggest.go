// Package suggest finds what a user probably meant to type.
package suggest

import "strings"

// maxLetters bounds the work for very long words, whose start is enough to go by.
const maxLetters = 128

// Nearest returns the known word that is fewest edits from word, or "" if none is known.
func Nearest(word string, known []string) (nearest string) {
	typed, least := letters(word), 0
	for i, candidate := range known {
		if edits := distance(typed, letters(candidate)); i == 0 || edits < least {
			nearest, least = candidate, edits
		}
	}
	return nearest
}

func letters(word string) []rune {
	runes := []rune(strings.ToLower(word))
	return runes[:min(len(runes), maxLetters)]
}

// distance counts insertions and deletions, so that a swap or an abbreviation stays near.
func distance(a, b []rune) int {
	var common [maxLetters + 1]int
	for _, x := range a {
		diagonal := 0
		for j, y := range b {
			above := common[j+1]
			if x == y {
				common[j+1] = diagonal + 1
			} else {
				common[j+1] = max(above, common[j])
			}
			diagonal = above
		}
	}
	return len(a) + len(b) - 2*common[len(b)]
}

// Package spelling finds the name that a misspelt word was probably meant to be.
//
// Words are compared without regard to case, by the number of letters to
// insert, delete, replace or swap. A suggestion may differ in about a third of
// its letters, so that a short word is not "corrected" to an unrelated one.
package spelling

import "strings"

// longestWord bounds the quadratic cost of one comparison.
const longestWord = 100

// Nearest returns the candidate closest to word, if one is close enough. It
// never returns word itself, and its choice does not depend on the order of the
// candidates.
func Nearest(word string, candidates []string) (nearest string, ok bool) {
	typed := []rune(strings.ToLower(word))
	if len(typed) > longestWord {
		return "", false
	}
	best := min((len(typed)+1)/3, 3)
	for _, candidate := range candidates {
		letters := []rune(strings.ToLower(candidate))
		if candidate == word || max(len(letters)-len(typed), len(typed)-len(letters)) > best {
			continue
		}
		if d := distance(typed, letters); d < best || d == best && (!ok || candidate < nearest) {
			nearest, best, ok = candidate, d, true
		}
	}
	return nearest, ok
}

// Hint returns "; did you mean `name`?" for the nearest candidate, ready to
// end a message, or "" if none is close.
func Hint(word string, candidates []string) string {
	if nearest, ok := Nearest(word, candidates); ok {
		return "; did you mean `" + nearest + "`?"
	}
	return ""
}

// distance is the optimal string alignment distance: Levenshtein's, with a swap
// of neighbours, the commonest slip of the fingers, counted as one edit.
func distance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range b {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

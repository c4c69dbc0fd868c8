// Package suggest finds what a user probably meant by a mistyped name.
package suggest

import (
	"slices"
	"strings"
)

// maxWord is the longest word that is compared, which bounds the quadratic work.
const maxWord = 200

// Nearest returns the candidate closest to word, ignoring case, or "" when none is close.
// Of equally close candidates the first wins.
func Nearest(word string, candidates []string) string {
	if len(word) > maxWord {
		return ""
	}
	typed := []rune(strings.ToLower(word))
	best, bestDistance := "", max(1, (len(typed)+1)/3)+1
	for _, candidate := range candidates {
		if d := distance(typed, []rune(strings.ToLower(candidate))); d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// Hint returns the end of an error message about an unknown word: the nearest candidate, or else all of them.
func Hint(word string, candidates []string) string {
	if nearest := Nearest(word, candidates); nearest != "" {
		return `did you mean "` + nearest + `"?`
	}
	return "expected one of: " + strings.Join(candidates, ", ")
}

// Slips counts the typing errors that turn name into typed, ignoring case, and reports whether they are so few
// that typed is hardly a word of its own: one, or two in a long name.
func Slips(typed, name string) (slips int, few bool) {
	const short, long = 3, 10
	limit := 1
	if len(name) >= long {
		limit = 2
	}
	if len(typed) > min(len(name)+limit, maxWord) || len(typed) < len(name)-limit {
		return 0, false
	}
	a, b := []rune(strings.ToLower(typed)), []rune(strings.ToLower(name))
	slips = distance(a, b)
	// In a short word, a letter that the name does not have makes another word.
	if len(b) <= short && slices.ContainsFunc(a, func(r rune) bool { return !slices.Contains(b, r) }) {
		return slips, false
	}
	return slips, slips <= limit
}

// distance counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			substitution := previous[j]
			if a[i] != b[j] {
				substitution++
			}
			row[j+1] = min(substitution, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, previous, row = previous, row, older
	}
	return previous[len(b)]
}

package diff

// Absent stands in a Pair for the side that has no item.
const Absent = -1

// maxCells bounds the table of an alignment. Lists that differ beyond it are reported as replaced whole.
const maxCells = 1 << 24

// Pair is two indices whose items are equal, or the index of an item that only one list has.
type Pair struct{ Old, New int }

// Matched reports whether both lists have the item.
func (p Pair) Matched() bool { return p.Old != Absent && p.New != Absent }

// Align lines two lists up along their longest common subsequence.
func Align[T comparable](old, now []T) []Pair {
	pairs := make([]Pair, 0, max(len(old), len(now)))
	start := 0
	for start < len(old) && start < len(now) && old[start] == now[start] {
		pairs = append(pairs, Pair{start, start})
		start++
	}
	old, now = old[start:], now[start:]
	common := commonLengths(old, now)
	for i, j := 0, 0; i < len(old) || j < len(now); {
		switch {
		case i < len(old) && j < len(now) && old[i] == now[j]:
			pairs = append(pairs, Pair{start + i, start + j})
			i, j = i+1, j+1
		case j == len(now) || i < len(old) && common(i+1, j) >= common(i, j+1):
			pairs = append(pairs, Pair{start + i, Absent})
			i++
		default:
			pairs = append(pairs, Pair{Absent, start + j})
			j++
		}
	}
	return pairs
}

// commonLengths returns the length of the longest common subsequence of a[i:] and b[j:], as a function of i and j.
func commonLengths[T comparable](a, b []T) func(i, j int) int32 {
	stride := len(b) + 1
	if len(a)+1 > maxCells/stride {
		return func(int, int) int32 { return 0 }
	}
	table := make([]int32, (len(a)+1)*stride)
	for i := len(a) - 1; i >= 0; i-- {
		for j := len(b) - 1; j >= 0; j-- {
			at := i*stride + j
			if a[i] == b[j] {
				table[at] = table[at+stride+1] + 1
			} else {
				table[at] = max(table[at+stride], table[at+1])
			}
		}
	}
	return func(i, j int) int32 { return table[i*stride+j] }
}

// Line is a line that only one of two texts has.
type Line struct {
	Added bool   `json:"added"` // the new text has it; otherwise the old one
	Text  string `json:"text"`
}

func changedLines(old, now []string) []Line {
	var lines []Line
	for _, p := range Align(old, now) {
		switch {
		case p.New == Absent:
			lines = append(lines, Line{Text: old[p.Old]})
		case p.Old == Absent:
			lines = append(lines, Line{Added: true, Text: now[p.New]})
		}
	}
	return lines
}

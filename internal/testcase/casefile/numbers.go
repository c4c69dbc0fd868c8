package casefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// span returns the steps that "2B-2C", "4", "-8" or "4-" names, or the number that does not exist.
func (sc *scope) span(text string) ([]numbered, error) {
	if text = withoutSpaces(text); text == "" {
		return sc.steps, nil
	}
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	bounds := [2]int{0, len(sc.steps) - 1}
	for i, label := range [2]string{from, to} {
		if label == "" {
			continue
		}
		if bounds[i] = sc.find(label); bounds[i] < 0 {
			return nil, fmt.Errorf("%s has no step %s", sc.file.Clause(), label)
		}
	}
	if bounds[0] > bounds[1] {
		return nil, fmt.Errorf("step %s comes after step %s", from, to)
	}
	return sc.steps[bounds[0] : bounds[1]+1], nil
}

// withoutSpaces tidies a range of steps, which a clause prints with a longer dash.
func withoutSpaces(span string) string {
	return strings.ReplaceAll(strings.ReplaceAll(span, " ", ""), "\u2013", "-")
}

// spans returns the steps of each range in a list such as "1-6, 9-15".
func (sc *scope) spans(text string) ([][]numbered, error) {
	var all [][]numbered
	next := 0
	for part := range strings.SplitSeq(text, ",") {
		steps, err := sc.span(part)
		if err != nil {
			return nil, err
		}
		if len(steps) == 0 {
			continue
		}
		first := slices.Index(sc.steps, steps[0])
		if first < next {
			return nil, fmt.Errorf("the ranges %s overlap or are out of order", text)
		}
		all, next = append(all, steps), first+len(steps)
	}
	return all, nil
}

// renumber moves included steps so that the first has the number as, and each further range follows on from
// the one before. Any other word goes in front of each number.
func renumber(spans [][]numbered, as string) []numbered {
	next, notNumber := strconv.Atoi(as)
	var all []numbered
	for _, steps := range spans {
		shift, shifted := 0, false
		for _, e := range steps {
			digits := leadingDigits(e.label)
			number, notNumbered := strconv.Atoi(e.label[:digits])
			switch {
			case e.label == "" || as == "":
			case notNumber != nil || notNumbered != nil:
				e.label = as + "/" + e.label
			default:
				if !shifted {
					shift, shifted = next-number, true
				}
				e.label, next = strconv.Itoa(number+shift)+e.label[digits:], number+shift+1
			}
			all = append(all, e)
		}
	}
	return all
}

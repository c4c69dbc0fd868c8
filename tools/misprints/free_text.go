package main

import (
	"regexp"
	"slices"
	"strings"
)

// What is only shown to a reader, and so has no right spelling. Each pattern's last group is the free text.
var (
	comment       = regexp.MustCompile(`(?:^|\s)(#.*)`)
	proseKey      = regexp.MustCompile(`^[\s-]*(?:title|group|source|why): (.*)`)
	proseInBraces = regexp.MustCompile(`[{,] ?(?:source|why): ("[^"]*"|[^,}]*)`)
	sourceTag     = regexp.MustCompile(`[\[;] ?source ([^];]*)`)
	erratumProse  = regexp.MustCompile(`^\s+(?:printed|run|reason): (.*)`)
	meaning       = regexp.MustCompile(`^  [^\s:]+: (.*)`)
	variationName = regexp.MustCompile(`^  (\S[^:]*):`)
	// A row that is tagged printed quotes a mistake, and is not played.
	printedRow = regexp.MustCompile(`^\s*(.*) \[[^]]*\bprinted `)
)

// withoutFreeText returns the lines of a case file with spaces in place of its free text.
func withoutFreeText(lines []string) []string {
	kept := slices.Clone(lines)
	blank := func(i int, pattern *regexp.Regexp) bool {
		matches := pattern.FindAllStringSubmatchIndex(kept[i], -1)
		for _, at := range matches {
			kept[i] = kept[i][:at[2]] + strings.Repeat(" ", at[3]-at[2]) + kept[i][at[3]:]
		}
		return matches != nil
	}
	for i := 0; i < len(lines); i++ {
		for _, pattern := range []*regexp.Regexp{comment, proseInBraces, sourceTag, printedRow} {
			blank(i, pattern)
		}
		isProse := false
		switch sectionOf(lines, i) {
		case "errata":
			isProse = blank(i, erratumProse)
		case "purposes", "switches":
			isProse = blank(i, meaning)
		case "variations":
			blank(i, variationName)
		default:
			isProse = blank(i, proseKey)
		}
		if isProse { // it may go on in further lines
			for end := endOfBlock(lines, i, len(lines[i])-len(strings.TrimLeft(lines[i], " -"))); i+1 < end; i++ {
				kept[i+1] = ""
			}
		}
	}
	return kept
}

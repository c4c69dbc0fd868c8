package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

type kind string

const (
	letterDropped  kind = "letter dropped"
	letterDoubled  kind = "letter doubled"
	lettersSwapped kind = "letters swapped"
	digitDropped   kind = "digit dropped"
	stepDeleted    kind = "step deleted"
	sidesExchanged kind = "SS and UE exchanged"
)

var kinds = []kind{letterDropped, letterDoubled, lettersSwapped, digitDropped, stepDeleted, sidesExchanged}

// misprint puts text in place of some bytes of a line, or deletes whole lines.
type misprint struct {
	in       *original
	kind     kind
	line     int // from 0
	from, to int // bytes of the line; for a deleted step, lines
	text     string
}

func (m misprint) planted() []string {
	lines := slices.Clone(m.in.lines)
	if m.kind == stepDeleted {
		return slices.Delete(lines, m.from, m.to)
	}
	lines[m.line] = m.changedLine()
	return lines
}

func (m misprint) changedLine() string {
	line := m.in.lines[m.line]
	return line[:m.from] + m.text + line[m.to:]
}

func (m misprint) String() string {
	var what string
	if m.kind == stepDeleted {
		what = strings.Join(m.in.lines[m.from:min(m.to, m.from+3)], " ")
	} else {
		line := m.in.lines[m.line]
		what = line[:m.from] + "{" + line[m.from:m.to] + ">" + m.text + "}" + line[m.to:]
	}
	return fmt.Sprintf("%s:%d: %s: %s", m.in.id, m.line+1, m.kind, strings.Join(strings.Fields(what), " "))
}

// misprints lists every misprint that the file has room for, outside its free text.
func (o *original) misprints() []misprint {
	var all []misprint
	for i, line := range withoutFreeText(o.lines) {
		put := func(k kind, from, to int, text string) { all = append(all, misprint{o, k, i, from, to, text}) }
		for at := range len(line) {
			repeats := at > 0 && line[at-1] == line[at] // it gives the same text as the one before
			switch c := line[at]; {
			case isDigit(c) && !repeats:
				put(digitDropped, at, at+1, "")
			case isLetter(c) && !repeats:
				put(letterDropped, at, at+1, "")
				put(letterDoubled, at, at+1, string([]byte{c, c}))
			}
			if at > 0 && isLetter(line[at-1]) && isLetter(line[at]) && !strings.EqualFold(line[at-1:at], line[at:at+1]) {
				put(lettersSwapped, at-1, at+1, string([]byte{line[at], line[at-1]}))
			}
		}
		for _, at := range side.FindAllStringIndex(line, -1) {
			put(sidesExchanged, at[0], at[1], map[string]string{"ss": "ue", "ue": "ss"}[line[at[0]:at[1]]])
		}
	}
	return append(all, o.deletions()...)
}

var side = regexp.MustCompile(`\b(ss|ue)\b`)

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }

func (o *original) deletions() []misprint {
	var all []misprint
	for i, line := range o.lines {
		if section := o.section(i); strings.HasPrefix(line, "  - ") && (section == "steps" || section == "preamble") {
			all = append(all, misprint{in: o, kind: stepDeleted, line: i, from: i, to: endOfBlock(o.lines, i, len("  "))})
		}
	}
	return all
}

// section is the key of the file under which a line stands.
func (o *original) section(line int) string { return sectionOf(o.lines, line) }

func sectionOf(lines []string, line int) string {
	for ; line >= 0; line-- {
		if text := lines[line]; text != "" && isLetter(text[0]) {
			key, _, _ := strings.Cut(text, ":")
			return key
		}
	}
	return ""
}

// endOfBlock finds the first line after start that is indented no further than indent.
func endOfBlock(lines []string, start, indent int) int {
	end := start + 1
	for end < len(lines) && (indentOf(lines[end]) > indent || strings.TrimSpace(lines[end]) == "") {
		end++
	}
	return end
}

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }

package casefile

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// printedTable reads a header table that was pasted cell by cell: a header, the names of its fields, and their values.
type printedTable struct {
	sent bool
	rows []yamlfile.TextLine

	header   yamlfile.TextLine
	fields   []string // those of the header that await a value
	filled   bool     // the header has had a value
	optional bool
}

// unpasteHeaders gives one line for each row of a header table as a clause prints it, and apart from them the lines
// from "Message-body" on. A table that a user typed stays as it is.
func unpasteHeaders(lines []yamlfile.TextLine, sent bool) (rows, body []yamlfile.TextLine) {
	t := printedTable{sent: sent}
	for i, l := range lines {
		if isComment(l.Text) {
			continue
		}
		plain := strings.TrimSpace(strings.TrimLeft(table.WithoutTypography(l.Text), " -\u2022"))
		if pasted().body.MatchString(plain) && !strings.HasSuffix(plain, "sent)") {
			body = lines[i:]
			break
		}
		if pasted().row.MatchString(plain) && !isCaption(plain) {
			t.closeHeader()
			field, value, _ := strings.Cut(plain, ":")
			t.add(field, strings.TrimSpace(value), l.Line)
			continue
		}
		for _, cell := range cells(strings.ReplaceAll(l.Text, "\t", " | ")) {
			t.read(yamlfile.TextLine{Text: cell, Line: l.Line})
		}
	}
	t.closeHeader()
	return t.rows, body
}

// isCaption tells the lines with a colon that are no rows.
func isCaption(line string) bool {
	at := pasted().note.FindStringIndex(line)
	return at != nil && at[0] == 0 || pasted().caption.MatchString(line) || strings.HasSuffix(line, "if present:")
}

func (t *printedTable) read(cell yamlfile.TextLine) {
	words := strings.Fields(cell.Text)
	areFields := func(words []string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !table.IsPrintedField(word) })
	}
	awaited := t.header.Text != "" && (len(t.fields) > 0 || !t.filled)
	switch {
	case strings.HasPrefix(cell.Text, "Header optional"), strings.HasSuffix(cell.Text, "if present:"):
		t.optional = true
	case t.header.Text != "" && areFields(words):
		t.fields = append(t.fields, words...)
	case t.header.Text == "Content-Length" && len(t.fields) == 0 && !t.filled && !isBodyLength(cell.Text) && isProse(cell.Text):
		// It says when the header is needed, which a general rule checks.
	case awaited:
		t.fill(cell)
	case areFields(words[1:]) && !strings.Contains(words[0], ":"):
		t.closeHeader()
		t.header, t.fields = yamlfile.TextLine{Text: words[0], Line: cell.Line}, words[1:]
	default:
		t.rows = append(t.rows, cell)
	}
}

// fill takes the values of the fields that await one. Where several have run together, each starts with "Same".
func (t *printedTable) fill(cell yamlfile.TextLine) {
	fields, text := t.fields, cell.Text
	t.fields, t.filled = nil, true
	if len(fields) > 1 && strings.EqualFold(fields[0], "Method") {
		_, text, _ = strings.Cut(text, " ")
		fields = fields[1:]
	}
	if last := len(fields) - 1; last > 0 && strings.EqualFold(fields[last], "SIP-Version") {
		fields, text = fields[:last], strings.TrimSuffix(text, " SIP/2.0")
	}
	values := []string{text}
	switch {
	case len(fields) == 0:
		fields = []string{""}
	case len(fields) > 1 && strings.Contains(text, " Same "):
		values = strings.Split(strings.ReplaceAll(text, " Same ", "\nSame "), "\n")
	case len(fields) > 1 && len(strings.Fields(text)) == len(fields):
		values = strings.Fields(text)
	}
	for i, value := range values[:min(len(values), len(fields))] {
		if t.optional && !t.sent {
			value += " [optional]"
		}
		t.add(strings.TrimSpace(t.header.Text+" "+fields[i]), value, cell.Line)
	}
	t.fields = fields[min(len(values), len(fields)):]
}

// closeHeader passes on a header that lacks its value, which is then refused as no row.
func (t *printedTable) closeHeader() {
	if t.header.Text != "" && (!t.filled || len(t.fields) > 0) {
		t.header.Text = strings.Join(append([]string{t.header.Text}, t.fields...), " ")
		t.rows = append(t.rows, t.header)
	}
	*t = printedTable{sent: t.sent, rows: t.rows}
}

func isBodyLength(value string) bool { return strings.HasPrefix(strings.ToLower(value), "length of") }

// add makes a row, with a placeholder for each of the set phrases of the tables.
func (t *printedTable) add(field, value string, line int) {
	isLength := strings.HasPrefix(field, "Content-Length") && isBodyLength(value)
	if table.IsStatedByStep(field) || t.sent && isLength {
		return
	}
	phrase, tags, hasTags := strings.Cut(value, " [")
	if hasTags {
		tags = " [" + tags
	}
	phrase = strings.TrimSpace(phrase)
	switch step := pasted().sameStep.FindStringSubmatch(phrase); {
	case isLength:
		value = "(body-length)" + tags
	case pasted().sameContact.MatchString(phrase) && slices.Contains(strings.Fields(phrase), "SS"):
		value = "(ss-contact)" + tags
	case pasted().sameContact.MatchString(phrase) && slices.Contains(strings.Fields(phrase), "UE"):
		value = "(ue-contact)" + tags
	case step != nil:
		value = "(as step " + step[2] + ")" + tags
	case strings.HasPrefix(phrase, "Same value "), pasted().sameRows.MatchString(phrase), t.header.Text != "" && isProse(phrase):
		t.rows = append(t.rows, yamlfile.TextLine{Text: phrase, Line: line})
		return
	}
	t.rows = append(t.rows, yamlfile.TextLine{Text: field + ": " + value, Line: line})
}

package viewer

import (
	"regexp"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

const hidden = "(secret)"

// secretKey finds a key or password that a case file sets, in block or in flow style.
var secretKey = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(^\s*(?:- +)?|[{,]\s*)["']?(?:k|opc?|password)["']?\s*:`)
})

type validation struct {
	Mutants []report.Mutant `json:"mutants"`
	Files   []sourceFile    `json:"files"`
}

type sourceFile struct {
	Name  string   `json:"name"`
	Lines []string `json:"lines"`
}

func newValidation(v *trace.Validation) *validation {
	if v == nil {
		return nil
	}
	out := &validation{Mutants: report.NewMutants(v.Mutants), Files: []sourceFile{}}
	for _, f := range v.Files {
		out.Files = append(out.Files, sourceFile{Name: terminal.Safe(f.Name), Lines: hideSecrets(safeLines(f.Text))})
	}
	return out
}

// hideSecrets blanks what follows a secret's key: the rest of its line, and the lines indented under it.
func hideSecrets(lines []string) []string {
	under := none
	for i, line := range lines {
		text := strings.TrimLeft(line, " ")
		indent := len(line) - len(text)
		switch at := secretKey().FindStringIndex(line); {
		case text == "":
		case under != none && indent > under:
			lines[i] = line[:indent] + hidden
		case at != nil:
			lines[i], under = line[:at[1]]+" "+hidden, indent
		default:
			under = none
		}
	}
	return lines
}

package viewer

import (
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// DraftName is the file name under which a Player must report on Choice.Draft.
const DraftName = "draft.yaml"

const maxDraftBytes = 256 << 10

// caseText is what the editor starts from.
type caseText struct {
	Text          string `json:"text"`
	SecretsHidden bool   `json:"secrets_hidden,omitempty"`
}

// checkedDraft is what became of a case that is being written. It has no run if a mistake keeps it from being played.
type checkedDraft struct {
	Problems []problem `json:"problems"`
	Run      *run      `json:"run,omitempty"`
}

type problem struct {
	Line    int             `json:"line"` // of the draft; 0 if it is about no one line
	Text    string          `json:"text"`
	Fails   bool            `json:"fails"`
	Finding *report.Finding `json:"finding,omitempty"`
}

// source gives the text of a case of the catalogue, or without a query that of one to start from.
func (s *server) source(w http.ResponseWriter, r *http.Request) error {
	text, err := awake(r.Context(), s, r.URL.RawQuery, func(_ context.Context, c Choice) (string, error) {
		if r.URL.RawQuery == "" {
			c.Case = ""
		}
		return s.player.Source(c.Case)
	})
	if err != nil {
		return err
	}
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	shown := hideSecrets(slices.Clone(lines))
	return writeJSON(w, caseText{strings.Join(shown, "\n"), !slices.Equal(shown, lines)})
}

// checkDraft plays or validates the case in the body of a request.
func (s *server) checkDraft(play func(context.Context, Choice) (*trace.Trace, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		text, err := io.ReadAll(r.Body)
		if err != nil {
			return err
		}
		checked, err := awake(r.Context(), s, r.URL.RawQuery, func(ctx context.Context, c Choice) (checkedDraft, error) {
			c.Draft = append([]byte{}, text...)
			t, err := play(ctx, c)
			if err != nil {
				return checkedDraft{Problems: problemsOf(err)}, nil
			}
			return newCheckedDraft(newRun(t)), nil
		})
		if err != nil {
			return err
		}
		return writeJSON(w, checked)
	}
}

func newCheckedDraft(r run) checkedDraft {
	r.Validation = nil // the page has the text, and shows no matrix
	checked := checkedDraft{Problems: []problem{}, Run: &r}
	for _, f := range r.Findings {
		checked.Problems = append(checked.Problems, problem{draftLine(f.File, f.Line), f.Message, f.Fails, &f})
	}
	return checked
}

// problemsOf has one problem for each mistake in an error.
func problemsOf(err error) (problems []problem) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, one := range joined.Unwrap() {
			problems = append(problems, problemsOf(one)...)
		}
		return problems
	}
	if at, ok := errors.AsType[*textfile.Error](err); ok && at.File == DraftName {
		return []problem{{Line: at.Line, Text: terminal.Safe(at.Cause), Fails: true}}
	}
	return []problem{{Text: terminal.Safe(err.Error()), Fails: true}}
}

func draftLine(file string, line int) int {
	if file != DraftName {
		return 0
	}
	return line
}

package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/viewer"
)

func TestPageOffersEveryChoiceOfTheUE(t *testing.T) {
	for field := range reflect.TypeFor[config.Choices]().Fields() {
		if key := field.Tag.Get("yaml"); !slices.ContainsFunc(ueChoices, func(o viewer.Option) bool { return o.Name == key }) {
			t.Errorf("ueChoices lacks %s", key)
		}
	}
}

func TestEachOptionValueGivesItsOwnConfiguration(t *testing.T) {
	p := player{config: config.Default()}
	for _, option := range slices.Concat(ueChoices, ueAbilities) {
		var last config.Config
		for _, value := range option.Values {
			got, err := p.configure([]viewer.Setting{{Name: option.Name, Value: value}})
			if err != nil || reflect.DeepEqual(got, last) {
				t.Errorf("%s: %s changes nothing, or fails: %v", option.Name, value, err)
			}
			last = got
		}
	}
}

// servePage serves the viewer until the test ends, and returns a function that makes a request: a POST if it has a body.
func servePage(t *testing.T, files ...string) func(path, body string) (status int, answer string) {
	t.Helper()
	p := player{config: config.Default()}
	listed, err := p.catalogue(t.Context(), files)
	must(t, err)
	l, err := listenForPage("--listen", "127.0.0.1:0")
	must(t, err)
	done := make(chan error)
	go func() { done <- viewer.Serve(t.Context(), l, listed, p) }()
	t.Cleanup(func() { must(t, <-done) })
	return func(path, body string) (int, string) {
		t.Helper()
		method := http.MethodGet
		if body != "" {
			method = http.MethodPost
		}
		request, err := http.NewRequestWithContext(t.Context(), method, "http://"+l.Addr().String()+path, strings.NewReader(body))
		must(t, err)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		defer response.Body.Close()
		answer, err := io.ReadAll(response.Body)
		must(t, err)
		return response.StatusCode, string(answer)
	}
}

// A stop with a fault must show a finding, and any other a pass.
func TestEveryStopOfEveryLessonFindsItsLines(t *testing.T) {
	ask := servePage(t)
	_, page := ask("/", "")
	_, data, _ := strings.Cut(page, `type="application/json">`)
	var site struct {
		Lessons []struct {
			Name  string
			Stops []struct{ Run string }
		}
	}
	must(t, json.NewDecoder(strings.NewReader(data)).Decode(&site))
	manual, err := os.ReadFile("../../docs/lesson.md")
	must(t, err)
	if len(site.Lessons) == 0 {
		t.Fatal("the page has no lessons")
	}
	for _, lesson := range site.Lessons {
		if !strings.Contains(string(manual), "#lesson="+lesson.Name+")") {
			t.Errorf("docs/lesson.md does not link to %s", lesson.Name)
		}
		for i, stop := range lesson.Stops {
			status, answer := ask(fmt.Sprintf("/api/stop?lesson=%s&stop=%d", lesson.Name, i+1), "")
			var shown struct {
				Entry int
				Run   struct {
					Verdict string
					Entries []struct{ Mark string }
				}
			}
			if status != http.StatusOK || json.Unmarshal([]byte(answer), &shown) != nil {
				t.Errorf("%s, stop %d: %d %.200s", lesson.Name, i+1, status, answer)
			} else if mark, faulty := shown.Run.Entries[shown.Entry].Mark, strings.Contains(stop.Run, "fault="); faulty && mark != "FAIL" || !faulty && shown.Run.Verdict != "pass" {
				t.Errorf("%s, stop %d: the verdict is %s, and the row is marked %q", lesson.Name, i+1, shown.Run.Verdict, mark)
			}
		}
	}
}

func TestAnExerciseIsTheSameEachTimeAndHidesItsFault(t *testing.T) {
	ask, faults := servePage(t), map[string]bool{}
	for n := range 6 {
		query := fmt.Sprintf("?case=34.229-1/C.47&exercise=%d", n)
		_, blind := ask("/api/exercise"+query, "")
		_, answer := ask("/api/solve"+query, "")
		var solved struct {
			Fault   struct{ Name string }
			Entry   int
			Finding struct {
				Rule string
				Line int `json:"message_line"`
			}
		}
		must(t, json.Unmarshal([]byte(answer), &solved))
		faults[solved.Fault.Name] = true
		if _, again := ask("/api/exercise"+query, ""); again != blind {
			t.Errorf("exercise %d differs the second time", n)
		}
		for _, secret := range []string{solved.Fault.Name, solved.Finding.Rule, "FAIL", `"fail"`} {
			if strings.Contains(blind, secret) {
				t.Errorf("exercise %d gives %q away", n, secret)
			}
		}
		_, answer = ask(fmt.Sprintf("/api/solve%s&entry=%d&line=%d", query, solved.Entry, solved.Finding.Line), "")
		if onLane := strings.HasPrefix(solved.Finding.Rule, "media."); strings.HasPrefix(answer, `{"right":true`) == onLane {
			t.Errorf("exercise %d, %s: pointing at its row gives %.60s", n, solved.Fault.Name, answer)
		}
	}
	if len(faults) < 3 {
		t.Errorf("six exercises have only the faults %v", faults)
	}
}

func TestADraftReadsNoFile(t *testing.T) {
	ask, secret := servePage(t), filepath.Join(t.TempDir(), "secret.yaml")
	must(t, os.WriteFile(secret, []byte("steps: [{user: switch-on, why: hidden words}, {ue: REGISTER}]\n"), 0o600))
	const steps = "\nsteps: [{user: switch-on}, {ue: REGISTER}]"
	for draft, want := range map[string]string{
		"steps: [{include: FILE}]":                             "only built-in cases",
		"preamble: [FILE]" + steps:                             "only built-in cases",
		"preamble: [{include: FILE}]" + steps:                  "only built-in cases",
		"steps: [{ss: INVITE, sdp-as: FILE 1}]":                "only built-in cases",
		"config: {ue: {audio-file: FILE}}" + steps:             "may not name a file",
		"config: {ss: {audio-file: FILE}}" + steps:             "may not name a file",
		"variations: {loud: {ue: {audio-file: FILE}}}" + steps: "may not name a file",
	} {
		status, answer := ask("/api/draft/validate", strings.ReplaceAll(draft, "FILE", secret))
		if status != http.StatusOK || !strings.Contains(answer, want) || !strings.Contains(answer, `"line":1,`) || strings.Contains(answer, "hidden words") {
			t.Errorf("%s: got %d %.300s", draft, status, answer)
		}
	}
	if _, answer := ask("/api/draft/run", "steps: [{include: "+secret+"}]"); !strings.Contains(answer, "only built-in cases") {
		t.Errorf("a run gives %.300s", answer)
	}
}

func TestEveryBuiltInCaseOpensInTheEditor(t *testing.T) {
	p := player{config: config.Default()}
	for _, id := range library().IDs() {
		text, err := p.Source(id)
		if err == nil {
			_, err = p.job(viewer.Choice{Draft: []byte(text)})
		}
		if err != nil {
			t.Errorf("%s: %v", id, err)
		}
	}
}

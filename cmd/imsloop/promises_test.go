package main

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// released holds what users of the first release have stored or written.
const released = "testdata/released/"

func TestStoredCaseFilesAndConfigurationStillPlay(t *testing.T) {
	names, err := filepath.Glob(released + "cases/*.yaml")
	must(t, err)
	if out, exit := imsloop(t, append([]string{"run", "--config", released + "config.yaml"}, names...)...); exit != statusPass {
		t.Errorf("%v:\n%s", exit, out)
	}
}

func TestStoredFilesStillFindWhatTheyNameInTheCatalogue(t *testing.T) {
	archive, err := txtar.ParseFile(released + "names.txtar")
	must(t, err)
	for _, file := range archive.Files {
		if out, exit := imsloop(t, "show", save(t, file.Name, string(file.Data))); exit != statusPass {
			t.Errorf("%s", out)
		}
	}
}

func TestAStoredFolderStillOpens(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(released+"out")))
	for _, command := range [][]string{
		{"diff", released + "out", dir},
		{"inspect", filepath.Join(dir, "34.229-1/C.2b/capture.pcapng")},
		{"run", "C.2b", "--out", dir},
	} {
		if out, exit := imsloop(t, command...); exit != statusPass {
			t.Errorf("%s, %v:\n%s", command[0], exit, out)
		}
	}
	if out, exit := imsloop(t, "diff", released+"out", dir); exit == statusBadInput {
		t.Errorf("it cannot be compared with a new one:\n%s", out)
	}
}

// promised reads lines of the form "command: name name ...".
func promised(t *testing.T, file string, check func(command, names []string)) {
	t.Helper()
	text, err := os.ReadFile(released + file)
	must(t, err)
	for line := range strings.Lines(string(text)) {
		command, names, _ := strings.Cut(line, ": ")
		check(strings.Fields(command), strings.Fields(names))
	}
}

func TestEveryReleasedFlagIsThere(t *testing.T) {
	promised(t, "flags.txt", func(command, flags []string) {
		cmd, _, err := newRootCommand().Find(command)
		must(t, err)
		cmd.InitDefaultHelpFlag()
		for _, flag := range flags {
			if cmd.Flags().Lookup(flag) == nil {
				t.Errorf("%s lacks --%s", command, flag)
			}
		}
	})
}

func TestEveryReleasedJSONKeyIsThere(t *testing.T) {
	promised(t, "json-keys.txt", func(command, keys []string) {
		for i, word := range command {
			if strings.HasPrefix(word, "out") {
				command[i] = released + word
			}
		}
		out, _ := imsloop(t, append(command, "--json")...)
		for _, key := range keys {
			if !hasKey([]byte(out), strings.Split(key, ".")[1:]) {
				t.Errorf("%s lacks %s", command, key)
			}
		}
	})
}

// hasKey follows a path of keys, through any item of a list.
func hasKey(value json.RawMessage, path []string) bool {
	if len(path) == 0 {
		return value != nil
	}
	var items []json.RawMessage
	_ = json.Unmarshal(value, &items)
	for _, item := range items {
		if hasKey(item, path) {
			return true
		}
	}
	var members map[string]json.RawMessage
	return value != nil && json.Unmarshal(value, &members) == nil && hasKey(members[path[0]], path[1:])
}

func TestEveryReleasedRouteAnswers(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stdout, w := io.Pipe()
	root := newRootCommand()
	root.SetArgs([]string{"serve", "--listen", "127.0.0.1:0"})
	root.SetOut(w)
	var server sync.WaitGroup
	server.Go(func() { _ = w.CloseWithError(root.ExecuteContext(ctx)) })
	defer server.Wait()
	defer stop()
	line, err := bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	go func() { _, _ = io.Copy(io.Discard, stdout) }()
	site := regexp.MustCompile(`http://\S+`).FindString(line)
	const query = "case=34.229-1/C.2b"
	for _, route := range []string{"", "api/run?" + query, "api/validate?" + query, "api/capture?" + query, "api/compare?old=" + query + "&new=" + query} {
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, site+route, nil)
		must(t, err)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		if _ = response.Body.Close(); response.StatusCode != http.StatusOK {
			t.Errorf("/%s: %s", route, response.Status)
		}
	}
}

func TestAProgramWrittenAgainstTheReleaseStillRuns(t *testing.T) {
	program := exec.CommandContext(t.Context(), "go", "run", "./program")
	program.Dir = released
	got, err := program.CombinedOutput()
	want, _ := os.ReadFile(released + "program/output.txt")
	if err != nil || string(got) != string(want) {
		t.Errorf("%v; it printed\n%s\nand with the release\n%s", err, got, want)
	}
}

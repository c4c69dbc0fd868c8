package diff

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/imsloop/imsloop/internal/output/report"
)

// maxFileSize bounds report.json and each messages.json.
const maxFileSize = 256 << 20

// saved is a case as an --out folder holds it.
type saved struct {
	report.Case
	name string // its ID, numbered from the second time that the folder has it
	dir  string
}

func load(dir string) ([]saved, error) {
	var d report.Document
	path := filepath.Join(dir, report.DocumentFile)
	if err := readJSON(path, &d); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s has no %s: name a folder that --out wrote", dir, report.DocumentFile)
	} else if err != nil {
		return nil, err
	}
	if err := checkFormat(path, d.Format); err != nil {
		return nil, err
	}
	cases := d.Cases
	for _, f := range d.Files {
		cases = append(cases, report.Case{ID: f.File, Verdict: f.Verdict, Findings: f.Findings})
		for _, call := range f.Calls {
			call.Findings = nil // the file has them
			cases = append(cases, call.Case)
		}
	}
	var all []saved
	seen := map[string]int{}
	for _, c := range cases {
		name := c.ID
		if seen[c.ID]++; seen[c.ID] > 1 {
			name = fmt.Sprintf("%s (%d)", c.ID, seen[c.ID])
		}
		all = append(all, saved{Case: c, name: name, dir: dir})
	}
	return all, nil
}

func (s saved) messages() ([]report.Message, error) {
	if s.Folder == "" {
		return nil, nil
	}
	folder, err := filepath.Localize(s.Folder)
	if err != nil {
		return nil, fmt.Errorf("%s: the folder of %s, %q, leads outside %s", report.DocumentFile, s.ID, s.Folder, s.dir)
	}
	var t report.Transcript
	path := filepath.Join(s.dir, folder, report.MessagesFile)
	if err := readJSON(path, &t); err != nil {
		return nil, err
	}
	return t.Messages, checkFormat(path, t.Format)
}

func checkFormat(path string, format int) error {
	if format != report.Format {
		return fmt.Errorf("%s has format %d; this imsloop reads format %d", path, format, report.Format)
	}
	return nil
}

func readJSON[T report.Document | report.Transcript](path string, into *T) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if err != nil {
		return err
	}
	if len(data) > maxFileSize {
		return fmt.Errorf("%s is over the limit of %d MiB", path, maxFileSize>>20)
	}
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%s is not a report of imsloop: %w", path, err)
	}
	return nil
}

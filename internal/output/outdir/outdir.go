// Package outdir writes the --out folder. It replaces each file whole or not at all,
// replaces and removes only files of its own, and follows no link inside the folder.
package outdir

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/output/viewer"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const (
	junitFile   = "junit.xml"
	pageFile    = "index.html"
	captureFile = "capture.pcapng"
	keysFile    = "esp_sa"
)

// Dir is a folder being written.
type Dir struct {
	root    *os.Root
	folders folders
	page    viewer.Page
	inspected
	reports
}

// Open makes the folder if it must, and finds out at once whether it can be written to.
func Open(name string) (*Dir, error) {
	if err := os.MkdirAll(name, 0o777); err != nil {
		return nil, cannotWrite(name, err)
	}
	root, err := os.OpenRoot(name)
	if err != nil {
		return nil, cannotWrite(name, err)
	}
	d := &Dir{root: root, folders: folders{}}
	if err := d.openSpools(); err != nil {
		d.Close()
		return nil, cannotWrite(name, err)
	}
	for _, top := range []string{pageFile, junitFile, report.DocumentFile} {
		if err := d.mayReplace(top, false); err != nil {
			d.Close()
			return nil, err
		}
	}
	return d, nil
}

// Add writes the files of one case and notes them in its summary. The trace is not kept.
func (d *Dir) Add(t *trace.Trace, summary *report.Case) error {
	summary.Folder = d.folders.claim(t.ID)
	if err := d.writeCase(t, summary); err != nil {
		return err
	}
	return d.spooled(d.jsonStream.AddCase(*summary), d.junitStream.AddCase(*summary))
}

func (d *Dir) writeCase(t *trace.Trace, summary *report.Case) error {
	if err := d.makeFolder(summary.Folder); err != nil {
		return err
	}
	// The messages are written first, and vouch for the files beside them.
	files, vouched := caseFiles(t), d.hasMark(path.Join(summary.Folder, report.MessagesFile))
	for _, f := range files {
		if err := d.mayReplace(path.Join(summary.Folder, f.name), vouched); err != nil {
			return err
		}
	}
	captureLink := ""
	for _, f := range files {
		name := path.Join(summary.Folder, f.name)
		if err := d.replace(name, f.write); err != nil {
			return err
		}
		if f.name == captureFile {
			captureLink = name
		}
		summary.Outputs = append(summary.Outputs, f.name)
	}
	d.page.Add(t, captureLink, summary.Outputs...)
	return nil
}

// replace writes a file under another name and then renames it, so that a failure leaves the old one.
func (d *Dir) replace(name string, write func(io.Writer) error) error {
	f, temporary, err := d.createBeside(name)
	if err != nil {
		return d.cannotWrite(name, err)
	}
	buffered := bufio.NewWriterSize(f, 1<<16)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	// Without this a crash could leave the new name on a file without contents. The files of a case are too many to wait for.
	if err == nil && path.Dir(name) == "." {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = d.root.Rename(temporary, name)
	}
	if err != nil {
		_ = d.root.Remove(temporary)
		return d.cannotWrite(name, err)
	}
	return nil
}

// createBeside creates a file that did not exist, in the folder of name.
func (d *Dir) createBeside(name string) (*os.File, string, error) {
	for n := 0; ; n++ {
		temporary := fmt.Sprintf("%s.%d.tmp", name, n)
		f, err := d.root.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if !errors.Is(err, fs.ErrExist) {
			return f, temporary, err
		}
	}
}

// cannotWrite names the path that the user knows, and the bare cause.
func cannotWrite(name string, err error) error {
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	switch {
	case errors.As(err, &pathErr):
		err = pathErr.Err
	case errors.As(err, &linkErr):
		err = linkErr.Err
	}
	return fmt.Errorf("--out: cannot write %s: %w", name, err)
}

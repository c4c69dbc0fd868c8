package outdir

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/imsloop/imsloop/internal/output/report"
)

// smallReport is the size, in bytes, up to which report.json is cheap enough to write anew after every call.
const smallReport = 1 << 20

// spool is a file that collects the entries of a report, so that memory need not.
type spool struct {
	file *os.File
	name string // empty once it is removed
	size int64
}

func (s *spool) Write(data []byte) (int, error) {
	n, err := s.file.Write(data)
	s.size += int64(n)
	return n, err
}

// between writes all that was collected, between two texts.
func (s *spool) between(opening, ending string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.Copy(w, io.MultiReader(strings.NewReader(opening), io.NewSectionReader(s.file, 0, s.size), strings.NewReader(ending)))
		return err
	}
}

// reports are report.json and junit.xml as they grow.
type reports struct {
	json, junit spool
	jsonStream  *report.JSONStream
	junitStream *report.JUnitStream
	savedSize   int64 // of json, when the reports were last written
}

// openSpools also shows at once whether the folder can be written to.
func (d *Dir) openSpools() (err error) {
	for _, s := range []*spool{&d.json, &d.junit} {
		if s.file, s.name, err = d.createBeside(report.DocumentFile); err != nil {
			return err
		}
		// A file without a name leaves nothing behind after a crash. Where an open one cannot be removed, Close does it.
		if d.root.Remove(s.name) == nil {
			s.name = ""
		}
	}
	d.jsonStream, d.junitStream = report.NewJSONStream(&d.json), report.NewJUnitStream(&d.junit)
	return nil
}

func (d *Dir) spooled(errs ...error) error {
	if err := errors.Join(errs...); err != nil {
		return d.cannotWrite(report.DocumentFile, err)
	}
	return nil
}

// Save writes the files that cover all results so far. More may be added afterwards.
func (d *Dir) Save() error {
	if err := d.replace(pageFile, d.page.WriteHTML); err != nil {
		return err
	}
	return d.saveReports()
}

// SaveCheaply is for results that come by the thousand. It leaves the page, and once the reports are large
// it waits until they have grown by a quarter, so that all the writing stays in proportion to the results.
func (d *Dir) SaveCheaply() error {
	if d.json.size > smallReport && d.json.size < d.savedSize+d.savedSize/4 {
		return nil
	}
	return d.saveReports()
}

func (d *Dir) saveReports() error {
	d.savedSize = d.json.size
	if err := d.replace(junitFile, d.junit.between(d.junitStream.Opening(), d.junitStream.Ending())); err != nil {
		return err
	}
	return d.replace(report.DocumentFile, d.json.between("", d.jsonStream.Ending()))
}

// Finish is Save and Close.
func (d *Dir) Finish() error {
	defer d.Close()
	return d.Save()
}

// Close gives up the folder, and saves nothing.
func (d *Dir) Close() {
	for _, s := range []*spool{&d.json, &d.junit} {
		_ = s.file.Close()
		if s.name != "" {
			_ = d.root.Remove(s.name)
		}
	}
	_ = d.root.Close()
}

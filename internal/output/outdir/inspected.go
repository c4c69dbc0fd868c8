package outdir

import (
	"path"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/esp"
)

// inspected is what is remembered of inspected files.
type inspected struct {
	keys []esp.Row
	// The calls of a file differ in their numbers, so one suffix keeps them all apart from those of a namesake.
	callSuffix string
	inFile     bool // callSuffix holds
}

// AddCall writes the files of an inspected call and notes them in its summary. AddFile follows a file's last call.
func (d *Dir) AddCall(t *trace.Trace, summary *report.Case) error {
	folder := folderOf(t.ID)
	if !d.inFile {
		d.callSuffix, d.inFile = d.folders.suffix(path.Dir(folder)), true
	}
	summary.Folder = folder + d.callSuffix
	return d.writeCase(t, summary)
}

// AddFile adds an inspected file to the reports, with the calls in the spool.
func (d *Dir) AddFile(f report.File, calls *report.CallSpool) error {
	var whole *trace.Trace
	if len(f.Findings) > 0 || len(f.Calls) == 0 {
		whole = &trace.Trace{ID: f.Name, Verdict: report.NewFileSummary(f).Verdict, Findings: f.Findings, Notes: f.Notes}
	}
	d.page.EndFile(whole)
	d.inFile = false
	if len(f.Keys) > 0 {
		d.keys = append(d.keys, f.Keys...)
		if err := d.mayReplace(keysFile, false); err != nil {
			return err
		}
		if err := d.replace(keysFile, fileOf(keysFile, esp.FormatTable(d.keys)).write); err != nil {
			return err
		}
	}
	return d.spooled(d.jsonStream.AddFile(f, calls), d.junitStream.AddFile(f, calls))
}

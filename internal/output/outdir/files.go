package outdir

import (
	"io"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/output/ladder"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/esp"
)

type file struct {
	name  string
	write func(io.Writer) error
}

// caseFiles lists what goes into the folder of one case.
func caseFiles(t *trace.Trace) []file {
	l := ladder.NewFolded(t)
	files := []file{
		{report.MessagesFile, report.NewTranscript(t).WriteJSON},
		fileOf("ladder.svg", []byte(l.SVG())),
		fileOf("ladder.mmd", []byte(l.Mermaid())),
	}
	if len(t.Packets) == 0 {
		return files
	}
	files = append(files, file{captureFile, func(w io.Writer) error { return capture.Write(w, t.Start, t.Packets) }})
	if len(t.Associations) > 0 {
		files = append(files, fileOf(keysFile, esp.FormatTable(t.Associations)))
	}
	for _, recording := range mediacheck.Recordings(t) {
		files = append(files, fileOf(recording.Name, recording.Data))
	}
	return files
}

func fileOf(name string, data []byte) file {
	return file{name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

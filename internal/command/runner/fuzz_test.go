package runner_test

import (
	"bytes"
	"io"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// spoil puts text in the place of cut bytes of a message, and keeps Content-Length true unless that is what it hits.
func spoil(raw []byte, at, cut int, text []byte) []byte {
	at %= len(raw)
	spoilt := slices.Concat(raw[:at], text, raw[min(at+cut, len(raw)):])
	if at < bytes.Index(raw, []byte("\r\n\r\n"))+4 {
		return spoilt
	}
	head, _, _ := bytes.Cut(spoilt, []byte("Content-Length: "))
	_, body, _ := bytes.Cut(spoilt, []byte("\r\n\r\n"))
	return slices.Concat(head, []byte("Content-Length: "+strconv.Itoa(len(body))+"\r\n\r\n"), body)
}

// Whatever becomes of one message of the UE, the SS gives a verdict that can be reported, and leaves nothing behind.
func FuzzUEMessage(f *testing.F) {
	var jobs []runner.Job
	for i, name := range coreCases {
		job := newJob(f, name)
		job.Config.SS.Timeout, job.KeepChecks, job.KeepPackets = 2*time.Second, true, true
		jobs = append(jobs, job)
		for nth := range uint8(10) {
			f.Add(uint8(i), nth, uint16(nth)*173, nth, nth%2 == 0, []byte("\x1b[2J\u009b\r\n;=\"<"[nth:]))
		}
	}
	f.Fuzz(func(t *testing.T, which, nth uint8, at uint16, cut uint8, keepOriginal bool, text []byte) {
		job, sent := jobs[int(which)%len(jobs)], uint8(0)
		job.Rewrite = func(raw []byte) [][]byte {
			wire := [][]byte{raw}
			if sent++; sent == nth%16+1 {
				if wire[0] = spoil(raw, int(at), int(cut), text); keepOriginal {
					wire = append(wire, raw)
				}
			}
			return wire
		}
		result := play(t, job)
		shown := report.Text{Preamble: true}.Case(result)
		if result.Verdict == "" || result.Verdict == finding.Error || result.Duration > 5*time.Minute {
			t.Errorf("a wrong UE must get a timely verdict, and is no error of the tester:\n%s", shown)
		}
		if shown != terminal.SafeLines(shown) {
			t.Errorf("the report could steer a terminal: %q", shown)
		}
		mediacheck.Recordings(result)
		if err := capture.Write(io.Discard, result.Start, result.Packets); err != nil {
			t.Error(err)
		}
	})
}

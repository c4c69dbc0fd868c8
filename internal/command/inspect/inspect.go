// Package inspect judges what users already have by the general rules: SIP messages, an SDP or a capture.
package inspect

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/text/terminal"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// Options say how much is kept.
type Options struct {
	// Everything keeps the messages, passed checks and packets of every call. Without it only the calls that
	// a terminal draws keep their messages.
	Everything bool
	// OnlyShown leaves out the calls that a terminal does not draw and that have no finding,
	// so that memory follows the calls in progress.
	OnlyShown bool
}

// Read judges one file. It fails only if the file is none of the kinds it knows.
func Read(name string, r io.Reader, options Options) (report.File, error) {
	in := &inspection{File: report.File{Name: name}, options: options, open: map[string]*call{}, ports: portMap{}, sweepAt: minSweep}
	buffered := bufio.NewReader(r)
	read := in.readText
	if head, _ := buffered.Peek(capture.MagicSize); capture.Is(head) {
		read = in.readCapture
	}
	if err := read(buffered); err != nil {
		return report.File{}, err
	}
	in.finish(func(*call) bool { return true })
	return in.File, nil
}

const (
	// minSweep is how many Call-IDs may be open before those that are over get closed.
	minSweep = 1000
	// A Call-ID is over when no call is in progress and nothing has come for this long: a short while
	// if every request has had its response, and otherwise as long as a transaction can last.
	settledLinger   = 2 * time.Second
	unsettledLinger = 40 * time.Second
	// maxUnreadable is how many messages without a usable start line are reported one by one.
	maxUnreadable = 100
)

// inspection is the work on one file.
type inspection struct {
	report.File
	options Options
	now     time.Duration

	open    map[string]*call // by Call-ID
	inOrder []*call          // the same, the oldest first
	sweepAt int
	ports   portMap
	strays  int // datagrams that are neither SIP nor media of a call
}

func (in *inspection) readCapture(r io.Reader) error {
	summary, err := capture.Read(r, in.item)
	if err != nil {
		return textfile.Errorf(in.Name, 0, "%v", err)
	}
	if summary.Damage != nil {
		in.note("the file was read only as far as frame %d: %v", summary.Frames, summary.Damage)
	}
	for _, s := range summary.Skipped {
		in.note("not read: %d of %s, %s", s.Frames, terminal.Count(summary.Frames, "frame"), s.Reason)
	}
	if in.strays > 0 {
		in.note("not judged: %s, neither SIP nor media whose offer and answer were seen", terminal.Count(in.strays, "UDP datagram"))
	}
	if in.NothingJudged = in.Messages == 0; in.NothingJudged {
		in.note("no SIP message was found in %s, so nothing was judged", terminal.Count(summary.Frames, "frame"))
	}
	return nil
}

func (in *inspection) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(in.Notes, text) {
		in.Notes = append(in.Notes, text)
	}
}

func (in *inspection) item(it capture.Item) {
	in.now = it.At
	payload := bytes.TrimLeft(it.Payload, "\r\n")
	switch {
	case it.Transport == network.TCP || startsAsSIP(payload):
		it.Payload = bytes.Clone(it.Payload)
		in.message(it, nil)
	case len(payload) == 0: // a keep-alive
	case !in.ports.deliver(it.Packet):
		in.strays++
	}
}

// message takes a SIP message, whose bytes it keeps. Findings of the unchecked rules are left out.
func (in *inspection) message(it capture.Item, unchecked []string) {
	in.Messages++
	m, err := sip.Parse(it.Payload)
	if err != nil {
		in.unreadable(it, err)
		return
	}
	c := in.open[m.CallID()]
	if c == nil {
		if len(in.open) >= in.sweepAt {
			in.finish(func(c *call) bool { return c.isOver(in.now) })
			in.sweepAt = max(minSweep, len(in.open)*5/4)
		}
		c = in.newCall(m, it)
	}
	c.add(m, it, unchecked)
}

func (in *inspection) unreadable(it capture.Item, err error) {
	if len(in.Findings) == maxUnreadable {
		in.note("only the first %d messages that could not be read are listed", maxUnreadable)
		return
	}
	f := rules.Unreadable(it.Payload, err)
	f.Side, f.Subject = finding.UE, "message"+place(it.Frame)
	if errors.Is(err, sip.ErrLimit) {
		in.PastLimit = true
		in.note("a message%s was not judged: %v", place(it.Frame), err)
		return
	}
	in.Findings = append(in.Findings, f)
}

// place says where a message is in a capture. Text has no frames.
func place(frame int) string {
	if frame == 0 {
		return ""
	}
	return fmt.Sprintf(" in frame %d", frame)
}

func (in *inspection) newCall(m *sip.Message, it capture.Item) *call {
	number := len(in.Calls) + in.Unlisted + 1
	t := &trace.Trace{
		ID:    fmt.Sprintf("%s/call-%d", in.Name, number),
		Title: fmt.Sprintf("%.32s, Call-ID %.100s", m.CSeq().Method, m.CallID()),
		Start: it.Start.Add(it.At),
	}
	c := &call{
		Trace: t, callID: m.CallID(), began: it.At, ports: in.ports,
		keepsAll: in.options.Everything, drawn: in.options.Everything || number <= report.MaxLadders,
	}
	in.Calls, in.inOrder, in.open[c.callID] = append(in.Calls, t), append(in.inOrder, c), c
	return c
}

func (in *inspection) finish(over func(*call) bool) {
	in.inOrder = slices.DeleteFunc(in.inOrder, func(c *call) bool {
		if !over(c) {
			return false
		}
		c.finish()
		delete(in.open, c.callID)
		return true
	})
	if in.options.OnlyShown && len(in.Calls) > report.MaxLadders {
		undrawn := in.Calls[report.MaxLadders:]
		kept := slices.DeleteFunc(undrawn, func(t *trace.Trace) bool { return t.Verdict == finding.Pass && len(t.Findings) == 0 })
		in.Calls, in.Unlisted = in.Calls[:report.MaxLadders+len(kept)], in.Unlisted+len(undrawn)-len(kept)
	}
}

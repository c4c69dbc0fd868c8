// Package inspect tells what became of the calls in a capture or a log, and judges them by the general rules.
package inspect

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/text/terminal"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// Options say what is looked at, and how much is kept.
type Options struct {
	// Calls picks calls by number, Call-ID or party. With none, all are reported.
	Calls []string
	// Subscribers hold the keys that may open ESP and check AKA.
	Subscribers []config.Subscriber
	// Waive lists the IDs of the rules whose breaches are accepted.
	Waive []string

	// Everything keeps the passed checks and the packets of a call, and the keys of ESP.
	Everything bool
	// OnlyShown leaves out of the result what a terminal does not show, so that memory follows the calls in progress.
	OnlyShown bool
	// Finished, unless it is nil, is given each call whole as it ends. That is not always in the order of their numbers.
	Finished func(*trace.Trace)
}

// Read judges one file. It fails only if the file is none of the kinds it knows.
func Read(name string, r io.Reader, options Options) (report.File, error) {
	in := &inspection{
		File:    report.File{Name: name, Waived: trace.NewWaivers(options.Waive), Outcomes: map[trace.CallOutcome]int{}},
		options: options, open: map[string]*call{}, sweepAt: minSweep, ports: newPortMap(), keys: newKeyring(options),
	}
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(max(capture.MagicSize, len("snoop\x00")))
	if why := binaryRefusal(head); why != "" {
		return report.File{}, textfile.Errorf(name, 0, "%s", why)
	}
	read := in.readText
	if capture.Is(head) {
		read = in.readCapture
	}
	if err := read(buffered); err != nil {
		return report.File{}, err
	}
	in.closeAll()
	if len(options.Calls) > 0 && len(in.Calls) == 0 {
		return report.File{}, textfile.Errorf(name, 0, "--call %s matches none of its %s, which are listed without that flag",
			strings.Join(options.Calls, " or "), terminal.Count(in.rows, "call"))
	}
	in.Findings = slices.DeleteFunc(in.Findings, in.Waived.Accept)
	return in.File, nil
}

// maxUnreadable is how many messages without a usable start line are reported one by one.
const maxUnreadable = 100

// inspection is the work on one file.
type inspection struct {
	report.File
	options Options
	now     time.Duration
	sound   rules.SoundLines
	reader  sip.Reader // its memory saves a seventh of the time that SIP alone takes

	open    map[string]*call // by Call-ID
	inOrder []*call          // the same, the oldest first
	rows    int
	sweepAt int
	closed  closedCalls

	ports        portMap
	streams      streamTable
	keys         *keyring
	mediaPackets int // of calls
	strays       int // datagrams that are neither SIP nor media of a call
}

func (in *inspection) readCapture(r io.Reader) error {
	summary, err := capture.ReadWith(r, in.keys, in.item)
	if err != nil {
		return textfile.Errorf(in.Name, 0, "%v", err)
	}
	if summary.Damage != nil {
		in.note("the file was read only as far as frame %d: %v", summary.Frames, summary.Damage)
	}
	if step := summary.FirstStep; summary.Steps > 0 {
		in.note("the capture's time steps backwards %s, first by %.3f s at frame %d; no timing was judged across a step",
			times(summary.Steps), step.Back.Seconds(), step.Frame)
	}
	if summary.Copies > 0 {
		in.note("left out: %s of packets that the capture had already seen on another interface", terminal.Count(summary.Copies, "duplicate"))
	}
	in.reportESP(summary)
	for _, s := range summary.Skipped {
		in.note("not read: %d of %s, %s", s.Frames, terminal.Count(summary.Frames, "frame"), s.Reason)
	}
	in.Streams = in.streams.result()
	for _, s := range in.Streams {
		in.strays -= s.Packets
	}
	if in.strays > 0 {
		in.note("not judged: %s, neither SIP nor media whose offer and answer were seen", terminal.Count(in.strays, "UDP datagram"))
	}
	if in.Messages == 0 {
		in.note("no SIP message was found in %s, so nothing was judged", terminal.Count(summary.Frames, "frame"))
		in.Unjudged = "nothing was judged"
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
	case it.Unreachable:
		in.bounced(it)
	case it.Transport == network.TCP || startsAsSIP(payload):
		if it.Transport != network.TCP || it.Mirrored { // a message out of a stream is a copy already
			it.Payload = bytes.Clone(it.Payload)
		}
		in.message(it, nil)
	case len(payload) == 0: // a keep-alive
	case in.ports.deliver(it):
		in.cutLargeRows()
	default:
		in.strays++
		in.streams.add(it)
	}
}

// message takes a SIP message, whose bytes it keeps. From here on the call is not judged by the rules
// whose IDs start with one of unchecked.
func (in *inspection) message(it capture.Item, unchecked []string) {
	in.Messages++
	m, err := in.reader.Parse(it.Payload)
	if err != nil {
		in.unreadable(it, err)
		return
	}
	c := in.open[m.CallID()]
	if c == nil {
		c = in.openCall(m, it)
	} else if c.endsBefore(m) {
		c = in.nextRow(c)
	}
	c.add(m, it, unchecked)
}

func (in *inspection) unreadable(it capture.Item, err error) {
	switch {
	case errors.Is(err, sip.ErrLimit):
		in.Unjudged = "a message was too large to judge"
		if len(in.Notes) < maxUnreadable {
			in.note("a message%s was not judged: %v", place(it.Frame), err)
		}
	case len(in.Findings) == maxUnreadable:
		in.note("only the first %d messages that could not be read are listed", maxUnreadable)
	default:
		f := rules.Unreadable(it.Payload, err)
		f.Side, f.Subject = finding.UE, "message"+place(it.Frame)
		in.Findings = append(in.Findings, f)
	}
}

// place says where a message is in a capture. Text has no frames.
func place(frame int) string {
	if frame == 0 {
		return ""
	}
	return fmt.Sprintf(" in frame %d", frame)
}

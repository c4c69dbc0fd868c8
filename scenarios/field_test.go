package scenarios_test

import (
	"context"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss"
)

// fieldRun is one sample against one case. The samples' headers name other subscribers and callees than the SS expects,
// so the verdict is not the point: the SS must answer legally, play to the end, and find in the SDP only what is there.
type fieldRun struct {
	sample, name string
	lastStep     string
	answer       []string // in the SS's messages
	failed       []string // the rules on SDP that the sample breaks
}

var fieldRuns = []fieldRun{
	{"invite-evs-inactive", "C.21", "13", []string{"RTP/AVP 121\r", "a=inactive\r", "a=sendrecv\r"}, nil},
	{"invite-evs-inactive", "C.44", "13", []string{"RTP/AVP 120\r", "br=13.2; bw=nb-wb", "a=inactive\r"}, nil},
	{"invite-evs-inactive", "12.12", "15", []string{"a=inactive\r"}, nil},
	{"invite-evs-inactive", "A.4.1", "12", []string{"a=inactive\r"}, []string{"sdp.audio.fmtp.evs-16000.evs-configuration"}},
	{"invite-octet-align-first", "C.21", "13", []string{"RTP/AVP 100\r"}, []string{"sdp.session.b-as"}},
	{"invite-video-capneg", "C.25", "13", []string{"RTP/AVPF", "a=acfg:1 t=1\r", "H264/90000"},
		[]string{"sdp.audio.rtpmap.amr-8000", "sdp.audio.rtpmap.telephone-event-8000"}},
	{"invite-ecall-binary-msd", "C.47-automatic", "4", []string{"RTP/AVP 117\r", `received="true"`}, nil},
	{"register-security-list", "C.2", "5", []string{"alg=hmac-sha-1-96"}, nil},
	{"183-joined-via", "C.11", "15", []string{"RAck: 1 ", "a=curr:qos local sendrecv\r"}, nil},
}

func TestFieldSamplesPlayedLive(t *testing.T) {
	loopback := netip.MustParseAddr("127.0.0.1")
	for _, run := range fieldRuns {
		t.Run(run.sample+" "+run.name+" in memory", func(t *testing.T) {
			t.Parallel()
			loop := clock.NewVirtual(1)
			memory := network.NewMemory(loop)
			run.check(t, run.play(t, loop, memory.Host(loopback), memory.Host(loopback.Next()), false))
		})
		t.Run(run.sample+" "+run.name+" on sockets", func(t *testing.T) {
			t.Parallel()
			loop := clock.NewWall(1)
			run.check(t, run.play(t, loop, network.NewSockets(loop, loopback), network.NewSockets(loop, loopback), true))
		})
	}
}

func (run fieldRun) play(t *testing.T, loop *clock.Loop, ssHost, phoneHost network.Host, realTime bool) *trace.Trace {
	t.Helper()
	defer phoneHost.Close()
	plan := planOf(t, run.name)
	users, err := config.Parse("settings", []byte("ss: {media: false, subscribers: [{imsi: '001019000000103'}]}"))
	if err != nil {
		t.Fatal(err)
	}
	cfg, _ := plan.Configure(users)
	sim, err := ss.Attach(loop, ssHost, ss.Setup{Config: cfg, RealTime: realTime})
	if err != nil {
		t.Fatal(err)
	}
	defer sim.Close()

	phone := newFieldPhone(t, phoneHost, run.sample)
	phone.stuck = func() { sim.Interrupt("the samples end here") }
	service := ss.Service{Calls: 1, AssumeRegistered: phone.sample.Method != sip.Register, Finished: loop.Stop}
	service.Ask = func(action user.Action, at netip.AddrPort, done func(error)) {
		loop.After(0, func() { phone.act(action, at, done) })
	}
	if !phone.sample.IsRequest() {
		service.UE, _ = sip.ParseURI("sip:" + phone.addr.String())
	}
	var played *trace.Trace
	if err := sim.Serve(plan, ss.Options{Done: func(tr *trace.Trace) { played = tr }}, service); err != nil {
		t.Fatal(err)
	}
	loop.After(0, func() { phone.start(phoneHost, sim.Addr()) })
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if err := loop.Run(ctx); err != nil || played == nil {
		t.Fatalf("the case did not end: %v", err)
	}
	return played
}

func (run fieldRun) check(t *testing.T, played *trace.Trace) {
	t.Helper()
	var sent string
	for _, e := range played.Entries {
		if e.From == trace.SS {
			sent += string(e.Raw)
		}
	}
	for _, text := range run.answer {
		if !strings.Contains(sent, text) {
			t.Errorf("the SS never sent %q", text)
		}
	}
	if !slices.ContainsFunc(played.Entries, func(e trace.Entry) bool { return e.Step == run.lastStep && e.Kind == trace.Message }) {
		t.Errorf("step %s was not played", run.lastStep)
	}
	var failed []string
	for _, f := range played.Findings {
		if f.Fails() && !strings.HasPrefix(f.Rule.ID, "header.") || f.Side == finding.Case {
			failed = append(failed, f.Rule.ID)
		}
	}
	if !slices.Equal(failed, run.failed) {
		t.Errorf("besides headers, %q failed; want %q", failed, run.failed)
	}
	if problem := blameOfTheSS(played); problem != "" {
		t.Error(problem)
	}
	if t.Failed() {
		t.Log(report.Text{}.Case(played))
	}
}

package rules_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

func assertClean(t *testing.T, f flow, options rules.Options) {
	t.Helper()
	if i, found := firstFinding(f.observe(t, options)); i >= 0 {
		order := make([]string, len(f))
		for n, s := range f {
			order[n] = s.name
		}
		t.Fatalf("%s draws %+v\nin %q", f[i].name, found, order)
	}
}

func TestSoundFlowsAreClean(t *testing.T) {
	for name, f := range soundFlows {
		t.Run(name, func(t *testing.T) {
			assertClean(t, f, rules.Options{})
			assertClean(t, f, rules.Options{Capture: true, Whole: true})
			var twice flow
			for _, s := range f {
				twice = append(twice, s, s)
			}
			assertClean(t, twice, rules.Options{})
		})
	}
}

func TestLawfulChoicesAreClean(t *testing.T) {
	for name, f := range map[string]flow{
		"the callee's own resources go unreported": terminated.with("update ok", "curr:qos local sendrecv", "curr:qos local none"),
		"a callee without preconditions rings":     terminated.with("183", preconditions("none", "none", "mandatory"), "").moved("180", "update")[:6],
		"hold is answered with inactive":           terminated.with("held", "a=recvonly", "a=inactive"),
		"the version counts from the accepted SDP": terminated.with("remove", "o=- 7 6", "o=- 7 5"),
		"another spelling of the profile":          terminated.with("added", "42e00c", "42C00B"),
		"feedback for one payload type":            terminated.with("added", "rtcp-fb:*", "rtcp-fb:101"),
		"the potential configuration is declined":  terminated.with("added", "RTP/AVPF", "RTP/AVP", "a=acfg:1 t=1\n", ""),
		"an explicit octet-align=0":                terminated.with("183", "max-red=220", "max-red=220;octet-align=0"),
		"compact names, case and folding":          terminated.with("bye ok", "Via: SIP/2.0/TCP", "v : SIP / 2.0 / tcp\n ", "To:", "T:", ";tag=tb", " ; TAG = tb"),
		"a Bearer token":                           terminated.with("bye", "Max-", "Authorization: Bearer mF_9.B5f-4.1JqM\nMax-"),
		"a split Route":                            terminated.with("bye", ";lr>, ", ";lr>\nRoute: "),
		"a proxy resolves a GRUU":                  behindGRUU,
		"a BYE is challenged": terminated.with("bye ok", "200 OK", "407 Who", "Contact", "Proxy-Authenticate: Digest nonce=\"n\"\nContact").
			then(request("again", a, 12, sip.Bye, "", "")),

		"a port in To is dropped":             terminated.with("invite", "<sip:a@example.com>", "<sip:a@example.com:5060;transport=tcp>"),
		"route parameters in another order":   offerless.with("183", "near.example;lr>", "near.example;x=a;lr>").with("prack", "near.example;lr>", "near.example;LR;x=A>")[:3],
		"a re-INVITE's 183 without a Contact": terminated[:terminated.index("held")].with("hold", "Max-", supported+"Max-").then(response("183", a, 183, 5, sip.Invite, reliably(1), "")).withLast(contact(a), ""),
		"a removed stream frees its numbers": terminated[:terminated.index("bye")].then(
			request("again", b, 8, sip.Update, "", session(b, 7, audio, strings.Replace(video, "H264", "H265", 1)))),
		"a refresher that is none is copied": terminated.with("invite", "1800", "1800;refresher=ue").with("200", "=uac", "=ue"),
		"a NOTIFY from another fork":         subscribed.with("notify", "tag=tb", "tag=fork").with("notify ok", "tag=tb", "tag=fork"),
		"a NOTIFY overtakes the 200":         subscribed.moved("notify", "ok"),
		"the route set is the NOTIFY's":      subscribed.with("ok", reversedRoute, ""),

		"a CANCEL leaves out port 5060": cancelled.with("invite", "192.0.2.1;", "192.0.2.1:5060;"),

		"level 1b is answered with 1":      terminated.with("add", "42e00c", "640009").with("added", "42e00c", "64000a"),
		"the packet rate of TMMBR changes": terminated.with("add", "* nack", "* ccm tmmbr smaxpr=120").with("added", "* nack", "* ccm tmmbr smaxpr=60"),
		"the highest first RSeq":           terminated.with("183", "RSeq: 5", "RSeq: 2147483647")[:3],
		"an answer that moves starts anew": terminated.with("update ok", "audio 4000", "audio 4010", "remote sendrecv", "remote none")[:7],

		// What follows is what B sees when a message from A is lost and sent again.
		"the answer comes after the 180":    terminated.moved("update ok", "prack 180"),
		"the 100 comes after the 200":       terminated.moved("100", "ack"),
		"the ACK comes after an UPDATE":     offerless.moved("answer", "bye"),
		"an offer overtakes the answer":     terminated.moved("update ok", "added"),
		"a request comes after a later one": eCall.then(request("second", a, 4, sip.Options, "", ""), request("first", a, 3, sip.Options, "", "")),
	} {
		t.Run(name, func(t *testing.T) { assertClean(t, f, rules.Options{}) })
	}
}

func (f flow) then(steps ...step) flow { return append(slices.Clone(f), steps...) }

func (f flow) withLast(changes ...string) flow {
	return f[:len(f)-1].then(f[len(f)-1:].with(f[len(f)-1].name, changes...)...)
}

// Each flow keeps its own order, and their messages are shuffled into each other.
func TestCallsAndSubscriptionsSideBySide(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		queues := []flow{transfer, terminated.asCall("3"), terminated.asCall("4"), forked.asCall("5"), subscribed.asCall("6"), subscribed.asCall("7"), paged.asCall("8")}
		alone := map[string]rules.Observation{}
		for _, f := range queues {
			for i, o := range f.observe(t, rules.Options{}) {
				alone[f[i].name] = o
			}
		}
		var mixed flow
		for len(queues) > 0 {
			i := random.IntN(len(queues))
			if mixed, queues[i] = append(mixed, queues[i][0]), queues[i][1:]; len(queues[i]) == 0 {
				queues = slices.Delete(queues, i, i+1)
			}
		}
		for i, got := range mixed.observe(t, rules.Options{}) {
			want := alone[mixed[i].name]
			if len(got.Findings) > 0 || got.Dialog != want.Dialog || got.Role != want.Role || len(got.Streams) != len(want.Streams) {
				t.Fatalf("%s: %+v, but alone %+v", mixed[i].name, got, want)
			}
		}
	}
}

func TestARuleWithNoMustWarnsAUEAndFailsACase(t *testing.T) {
	long := []string{"ptime:20", "ptime:260"}
	for name, c := range map[string]struct {
		flow    flow
		options rules.Options
		fails   bool
	}{
		"the UE":                 {terminated.with("183", long...)[:3], rules.Options{}, false},
		"the SS":                 {terminated.with("invite", long...)[:1], rules.Options{}, true},
		"the SS, copying the UE": {forked.with("invite", long...).with("other 183", long...)[:2], rules.Options{}, false},
		"anyone in a capture":    {terminated.with("invite", long...)[:1], rules.Options{Capture: true}, false},
	} {
		found := c.flow.observe(t, c.options)[len(c.flow)-1].Findings
		if len(found) != 1 || found[0].Rule.ID != "sdp.ptime" || found[0].Fails() != c.fails {
			t.Errorf("%s: %+v", name, found)
		}
	}
}

func TestAGapIsSeenAtTheMessageThatShowsIt(t *testing.T) {
	for name, c := range map[string]struct {
		flow    flow
		at      string
		gap     rules.Gap
		settled bool
	}{
		"nothing is missing":  {terminated, "", rules.NoGap, true},
		"the start":           {terminated[2:], "183", rules.LateStart, true},
		"a request":           {terminated.without("update"), "update ok", rules.MissingMessage, true},
		"a whole transaction": {terminated.without("update", "update ok"), "prack 180", rules.MissingMessage, true},
		"a reliable response": {terminated.without("180"), "prack 180", rules.MissingMessage, true},
		"a final response":    {terminated.without("held"), "hold ack", rules.MissingMessage, false},
		"perhaps an UPDATE":   {terminated[:12].without("update", "update ok", "prack 180", "prack 180 ok"), "", rules.NoGap, false},
	} {
		x := rules.NewExchange(rules.Options{Capture: true})
		at, first := "", rules.NoGap
		for _, s := range c.flow {
			m := s.message(t)
			if gap := x.Gap(m, s.from); first == rules.NoGap && gap != rules.NoGap {
				at, first = s.name, gap
			}
			x.Observe(m, s.from, network.TCP)
		}
		if at != c.at || first != c.gap || x.Settled() != c.settled {
			t.Errorf("%s: gap %d at %q, settled %t", name, first, at, x.Settled())
		}
	}
}

func TestAMessageFindsItsRequest(t *testing.T) {
	x := rules.NewExchange(rules.Options{})
	var got []string
	for _, s := range cancelled {
		m := s.message(t)
		if request := x.RequestOf(m, a); request != nil {
			got = append(got, s.name+": "+request.Method)
		}
		x.Observe(m, s.from, network.TCP)
	}
	if want := []string{"180: INVITE", "cancel: INVITE", "cancel ok: CANCEL", "487: INVITE", "ack: INVITE"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	forwarded := cancelled.with("invite", "z9hG4bK0-1", "z9hG4bKnext")[0].message(t)
	if x.RequestOf(forwarded, a) != nil || len(x.Siblings(forwarded, a)) != 1 || len(x.Siblings(forwarded, b)) != 0 {
		t.Error("a copy with another branch is a sibling, and no more")
	}
}

func TestADamagedCaptureDrawsNoFinding(t *testing.T) {
	for name, f := range soundFlows {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for range 300 {
				loss := random.Float64() * 0.7
				seen := slices.DeleteFunc(slices.Clone(f[random.IntN(2)*random.IntN(len(f)):]), func(step) bool { return random.Float64() < loss })
				for range random.IntN(6) {
					if i := random.IntN(len(f)); i+1 < len(seen) {
						seen[i], seen[i+1] = seen[i+1], seen[i]
					}
				}
				assertClean(t, seen, rules.Options{Capture: true})
			}
		})
	}
}

func TestACaptureFromMidCallIsStillJudged(t *testing.T) {
	f := terminated.with("held", "a=recvonly", "a=sendrecv")
	if _, got := firstFinding(f[f.index("hold"):].observe(t, rules.Options{Capture: true})); got.Rule.ID != "offer-answer.direction" {
		t.Errorf("got %+v", got)
	}
}

func TestRolesStatesAndAgreements(t *testing.T) {
	describe := func(f flow) (lines []string) {
		for i, o := range f.observe(t, rules.Options{}) {
			line := f[i].name + ": " + o.Dialog + " " + string(o.Role)
			for _, s := range o.Streams {
				switch {
				case s.Removed:
					line += " removed"
				case s.Waiting:
					line += " waiting"
				default:
					line += " " + string(s.Local.Format.Codec) + "/" + string(s.Direction) + "@" + s.Local.RTP.Addr().String()
				}
			}
			if o.Refused {
				line += "refused"
			}
			if o.Role != "" || o.Refused || i == len(f)-1 {
				lines = append(lines, strings.TrimSpace(line))
			}
		}
		return lines
	}
	want := []string{
		"invite: calling offer",
		"183: early answer waiting",
		"update: early offer",
		"update ok: early answer AMR-WB/sendrecv@192.0.2.1",
		"add: confirmed offer",
		"added: confirmed answer AMR-WB/sendrecv@192.0.2.1 H264/sendrecv@192.0.2.1",
		"hold: confirmed offer",
		"held: confirmed answer AMR-WB/recvonly@192.0.2.1 H264/recvonly@192.0.2.1",
		"change: confirmed offer",
		"488: confirmed refused",
		"remove: confirmed offer",
		"removed: confirmed answer AMR-WB/sendrecv@192.0.2.1 removed",
		"bye ok: ended",

		"183: early offer",
		"prack: early answer EVS/sendrecv@192.0.2.1",
		"200: confirmed repeat",
		"offer: confirmed offer",
		"answer: confirmed answer EVS/sendrecv@192.0.2.1 H264/sendrecv@192.0.2.1",

		"invite: calling offer",
		"487: ended refused",
	}
	got := slices.Concat(describe(terminated), describe(offerless[:9]), describe(cancelled[:5]))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAFailedReinviteRestoresTheAgreement(t *testing.T) {
	f := terminated[:terminated.index("change")].then(
		request("resume", b, 6, sip.Invite, supported, session(b, 5, audio, video)),
		response("183", a, 183, 6, sip.Invite, reliably(1), session(a, 5, audio, video)),
		response("580", a, 580, 6, sip.Invite, "", ""))
	observations := f.observe(t, rules.Options{})
	during, after := observations[len(f)-2].Streams, observations[len(f)-1].Streams
	if during[0].Direction != sdp.SendRecv || after[0].Direction != sdp.RecvOnly {
		t.Errorf("%s, then %s", during[0].Direction, after[0].Direction)
	}
}

func TestTheForkThatAcceptsHolds(t *testing.T) {
	f := forked.with("other 183", "audio 4000", "audio 5000").moved("other 183", "200")
	if streams := f.observe(t, rules.Options{})[f.index("200")].Streams; len(streams) != 1 || streams[0].Remote.RTP.Port() != 4000 {
		t.Errorf("got %+v", streams)
	}
}

func TestChecksAreKeptOnlyWhenAsked(t *testing.T) {
	held := terminated.index("held")
	if checks := terminated.observe(t, rules.Options{})[held].Checks; checks != nil {
		t.Errorf("kept %d checks", len(checks))
	}
	var lines []string
	for _, c := range terminated.observe(t, rules.Options{KeepChecks: true})[held].Checks {
		if c.Rule.ID == "offer-answer.direction" && c.Passed {
			lines = append(lines, terminated[held].message(t).LineText(c.Line))
		}
	}
	if want := []string{"a=recvonly", "a=recvonly"}; !slices.Equal(lines, want) {
		t.Errorf("marked %q", lines)
	}
}

func TestManyCallsDrawNoFindingWhenOldOnesAreForgotten(t *testing.T) {
	x := rules.NewExchange(rules.Options{})
	for _, s := range cancelled {
		for call := range 300 {
			s := flow{s}.asCall(strconv.Itoa(call) + "x")[0]
			if o := x.Observe(s.message(t), s.from, network.TCP); len(o.Findings) > 0 {
				t.Fatalf("call %d, %s: %+v", call, s.name, o.Findings)
			}
		}
	}
}

func TestFieldSamplesAreClean(t *testing.T) {
	paths, _ := filepath.Glob("../../../testdata/field/*.sip")
	if len(paths) != 8 {
		t.Fatalf("found %d samples", len(paths))
	}
	for _, path := range paths {
		raw, _ := os.ReadFile(path)
		m, err := sip.Parse(raw)
		if err != nil {
			t.Fatal(err)
		}
		found := rules.NewExchange(rules.Options{Capture: true}).Observe(m, a, "").Findings
		if len(found) > 0 {
			t.Errorf("%s: %+v", path, found)
		}
	}
}

func TestABareDescription(t *testing.T) {
	d, err := sdp.Parse([]byte(strings.Replace(session(a, 1, audio), "ptime:20", "ptime:0", 1)))
	if err != nil {
		t.Fatal(err)
	}
	if found := rules.SDP(d); len(found) != 1 || found[0].Line != 11 || found[0].Text != "a=ptime:0" {
		t.Errorf("got %+v", found)
	}
}

func TestFindingsAreBounded(t *testing.T) {
	m := terminated.with("bye", "Max-", strings.Repeat("bad\n", 500)+"Max-")[terminated.index("bye")].message(t)
	if n := len(rules.NewExchange(rules.Options{Capture: true}).Observe(m, a, "").Findings); n != rules.MaxFindings {
		t.Errorf("%d findings", n)
	}
}

// FuzzObserve puts arbitrary bytes in the place of one message of a sound flow.
func FuzzObserve(f *testing.F) {
	var messages []*sip.Message
	steps := slices.Concat(terminated, offerless, forked, cancelled, eCall, subscribed, transfer)
	for i, s := range steps {
		messages = append(messages, s.message(f))
		f.Add(uint8(i), false, messages[i].Raw)
	}
	f.Fuzz(func(t *testing.T, at uint8, capture bool, raw []byte) {
		odd, err := sip.Parse(raw)
		if err != nil {
			return
		}
		x := rules.NewExchange(rules.Options{KeepChecks: true, Capture: capture})
		for i := max(int(at)-12, 0); i < min(int(at)+8, len(steps)); i++ {
			m := messages[i]
			if i == int(at) {
				m = odd
			}
			for _, found := range x.Observe(m, steps[i].from, network.TCP).Findings {
				if found.Message == "" || found.Line > strings.Count(m.String(), "\n")+1 {
					t.Fatalf("%+v", found)
				}
			}
		}
	})
}

func BenchmarkCall(bench *testing.B) {
	var raws [][]byte
	for _, s := range terminated {
		raws = append(raws, s.message(bench).Raw)
	}
	bench.ReportAllocs()
	for bench.Loop() {
		x := rules.NewExchange(rules.Options{})
		for i, raw := range raws {
			m, _ := sip.Parse(raw)
			x.Observe(m, terminated[i].from, network.TCP)
		}
	}
}

// A capture's messages are also looked up in the table of known names.
func BenchmarkCapturedCall(bench *testing.B) {
	var raws [][]byte
	for _, s := range terminated {
		raws = append(raws, s.message(bench).Raw)
	}
	bench.ReportAllocs()
	for bench.Loop() {
		x := rules.NewExchange(rules.Options{Capture: true, Whole: true})
		for i, raw := range raws {
			m, _ := sip.Parse(raw)
			x.Observe(m, terminated[i].from, network.TCP)
		}
	}
}

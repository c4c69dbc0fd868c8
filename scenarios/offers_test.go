package scenarios_test

import (
	"bytes"
	"cmp"
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/scenarios"
)

var offerCount = flag.Int("offers", 8, "how many generated offers are put in the place of each offer of each case")

var builtIn = runner.NewLibrary(scenarios.Files())

func planOf(t *testing.T, name string) *casefile.Plan {
	t.Helper()
	plan, err := runner.Load(builtIn, name, false)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// signallingOnly is a run in memory without media.
func signallingOnly(plan *casefile.Plan) runner.Job {
	job := runner.Job{Plan: plan, Config: config.Default(), Seed: runner.DefaultSeed}
	job.Config.SS.Media = false
	return job
}

func playJob(t *testing.T, job runner.Job) *trace.Trace {
	t.Helper()
	played, err := runner.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return played
}

// replacing makes the UE send other bytes in the place of one message. In memory a seed always gives the same messages.
func replacing(message, other []byte) func([]byte) [][]byte {
	return func(raw []byte) [][]byte {
		if bytes.Equal(raw, message) {
			raw = other
		}
		return [][]byte{raw}
	}
}

// withSDP returns a message with its description changed.
func withSDP(t *testing.T, raw []byte, change func(*sdp.Description) sdp.Lines) []byte {
	t.Helper()
	m, err := sip.Parse(raw)
	if err != nil {
		t.Fatal(err)
	}
	part, _ := m.SDP()
	d, err := sdp.Parse(part.Body)
	if err != nil {
		t.Fatal(err)
	}
	b := sip.Edit(m)
	b.Body = bytes.Replace(m.Body, part.Body, change(d).Bytes(), 1)
	return b.Bytes()
}

func TestTheSSAnswersAnyLegalOfferLegally(t *testing.T) {
	for n, id := range builtIn.IDs() {
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			job, r := signallingOnly(planOf(t, id)), rand.New(rand.NewPCG(uint64(n), 0))
			for _, e := range playJob(t, job).Entries {
				if e.From != trace.UE || e.SDP != trace.Offer || e.Section != trace.Body {
					continue
				}
				for range *offerCount {
					raw, names := e.Raw, ""
					for range 1 + r.IntN(3) {
						change := offerChanges[r.IntN(len(offerChanges))]
						raw = withSDP(t, raw, func(d *sdp.Description) sdp.Lines { return change.apply(r, d) })
						names += "; " + change.name
					}
					job.Rewrite = replacing(e.Raw, raw)
					if problem := blameOfTheSS(playJob(t, job)); problem != "" {
						t.Fatalf("step %s%s: %s\nThe offer was:\n%s", e.Step, names, problem, raw)
					}
				}
			}
		})
	}
}

// blameOfTheSS says what the SS did wrong, or is "". The SS stops judging itself once the UE has failed a table,
// so its messages are judged afresh here, for as long as the UE's break no general rule.
func blameOfTheSS(played *trace.Trace) string {
	if played.Verdict == finding.Error {
		return "the verdict is error\n" + report.Text{}.Case(played)
	}
	exchange := rules.NewExchange(rules.Options{})
	var offer *sdp.Description
	byBranch := map[string]*sdp.Description{} // a second callee answers the INVITE's offer, whatever has been offered since
	for _, e := range played.Entries {
		m, err := sip.Parse(e.Raw)
		if err != nil || e.Retransmission {
			continue
		}
		seen := exchange.Observe(m, map[trace.Party]rules.End{trace.UE: rules.A, trace.SS: rules.B}[e.From], e.Transport)
		// Whether the SS may ring yet is not a matter of its answer: it plays on after a UE has failed to report its resources.
		breach := slices.IndexFunc(seen.Findings, func(f finding.Finding) bool { return f.Fails() && f.Rule.ID != "precondition.alerting" })
		switch {
		case e.From == trace.UE && breach >= 0:
			return ""
		case e.From == trace.UE && seen.Role == trace.Offer:
			if offer = seen.SDP; m.IsRequest() {
				byBranch[m.TopVia().Branch()] = offer
			}
		case breach >= 0:
			return seen.Findings[breach].Rule.ID + ": " + seen.Findings[breach].Message + "\n" + string(e.Raw)
		case e.From == trace.SS && seen.Role == trace.Answer:
			if problem := answerProblem(cmp.Or(byBranch[m.TopVia().Branch()], offer), seen.SDP); problem != "" {
				return problem + "\n" + string(e.Raw)
			}
		}
	}
	return ""
}

// answerProblem checks what the general rules leave out, from RFC 3264 6, RFC 4867 8.3.1 and RFC 6184 8.1.
func answerProblem(offer, answer *sdp.Description) string {
	offeredTime, _ := offer.Session.First('t')
	if answeredTime, _ := answer.Session.First('t'); answeredTime.Value != offeredTime.Value {
		return "t= is not the offer's"
	}
	for i := range answer.Media {
		o, a := &offer.Media[i], &answer.Media[i]
		if a.Removed() {
			continue
		}
		if strings.Contains(a.Proto, "SAVP") {
			return "SRTP is accepted without keys"
		}
		if a.Preconditions().Present() && !o.Preconditions().Present() {
			return "the answer has preconditions, and the offer none"
		}
		for _, f := range a.Formats() {
			offered, _ := o.Format(f.PayloadType)
			_, hasSets := f.Params.Get("sprop-parameter-sets")
			switch {
			case !f.SameEncoding(offered) || max(f.Channels, 1) != max(offered.Channels, 1):
				return f.Encoding() + " was not offered under that payload type"
			case hasSets && !strings.EqualFold(f.Params.Or("profile-level-id", ""), h264.ProfileLevelID):
				return "the parameter sets are of another profile or level"
			}
		}
	}
	return ""
}

// RFC 3262 5 lets a UE make a new offer in any PRACK. Here it repeats its last one.
func TestAnOfferInAnyPRACKIsAnswered(t *testing.T) {
	for _, name := range []string{"C.21f", "C.21c", "C.21", "A.4.2", "A.15.2", "7.23"} {
		job, offer := signallingOnly(planOf(t, name)), []byte(nil)
		for _, e := range playJob(t, job).Entries {
			m, err := sip.Parse(e.Raw)
			switch {
			case err != nil || e.From != trace.UE:
			case e.SDP == trace.Offer:
				offer = m.Body
			case m.Method == sip.Prack && e.Section == trace.Body:
				job.Rewrite = replacing(e.Raw, sip.Edit(m).SetBody(sip.SDPType, offer).Bytes())
				played := playJob(t, job)
				answered := slices.ContainsFunc(played.Entries, func(e trace.Entry) bool {
					return e.SDP == trace.Answer && strings.Contains(e.Label, sip.Prack)
				})
				if problem := blameOfTheSS(played); problem != "" || !answered {
					t.Errorf("%s step %s: answered: %v; %s", name, e.Step, answered, problem)
				}
			}
		}
	}
}

package scenarios_test

import (
	"bytes"
	"encoding/base64"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// departure changes one message of a correct UE.
type departure func(t *testing.T, raw []byte) []byte

func inStream(kind sdp.Kind, change func(*sdp.Media) sdp.Lines) departure {
	return func(t *testing.T, raw []byte) []byte {
		return withSDP(t, raw, func(d *sdp.Description) sdp.Lines {
			return d.Rewrite(func(m *sdp.Media) sdp.Lines {
				if m.Kind != kind {
					return m.Lines
				}
				return change(m)
			})
		})
	}
}

func directed(kind sdp.Kind, d sdp.Direction) departure {
	return inStream(kind, func(m *sdp.Media) sdp.Lines { return m.WithDirection(d) })
}

func nullAddressIn(kind sdp.Kind) departure {
	return inStream(kind, func(m *sdp.Media) sdp.Lines {
		return slices.Insert(slices.Clone(m.Lines), 1, sdp.NewLine("c=IN IP4 0.0.0.0"))
	})
}

func nullAddress(t *testing.T, raw []byte) []byte {
	return withSDP(t, raw, func(d *sdp.Description) sdp.Lines { return d.Lines.Replace("c=", "c=IN IP4 0.0.0.0") })
}

func editing(edit func(*sip.Message, *sip.Builder)) departure {
	return func(t *testing.T, raw []byte) []byte {
		m, err := sip.Parse(raw)
		if err != nil {
			t.Fatal(err)
		}
		b := sip.Edit(m)
		edit(m, b)
		return b.Bytes()
	}
}

func inBody(old, other string) departure {
	return editing(func(m *sip.Message, b *sip.Builder) { b.Body = bytes.ReplaceAll(m.Body, []byte(old), []byte(other)) })
}

func inMSD(change func([]byte) []byte) departure {
	return editing(func(m *sip.Message, b *sip.Builder) {
		part, _ := m.Part(ecall.MSDType)
		b.Body = bytes.Replace(m.Body, part.Body, change(part.Body), 1)
	})
}

func inMSDFields(change func(*msd.MSD)) departure {
	return inMSD(func(octets []byte) []byte {
		data, _ := msd.Decode(octets)
		change(&data)
		octets, _ = msd.Encode(data)
		return octets
	})
}

var bareContentID = editing(func(m *sip.Message, b *sip.Builder) {
	part, _ := m.Part(ecall.MSDType)
	b.Body = bytes.Replace(m.Body, []byte("<"+part.ContentID+">"), []byte(part.ContentID), 1)
})

// The UE departs from its usual message at one step. It must then fail at that step, with a finding that has
// this text; or, where there is no text, pass. What is wrong and what is allowed comes from the clauses and RFC 3264.
var departures = []struct {
	name, step string
	change     departure
	text       string
}{
	{"8.29", "3", nullAddress, "sdp.session.c"},
	{"8.29", "7", nullAddress, "nothing is sent to the address 0.0.0.0"},
	{"8.29", "7", nullAddressIn(sdp.Video), "effect.resumed"},
	{"8.29", "7", directed(sdp.Video, sdp.SendOnly), "effect.resumed"},
	{"8.29", "7", directed(sdp.Audio, sdp.RecvOnly), "effect.resumed"},
	{"8.29", "3", directed(sdp.Video, sdp.Inactive), ""},
	{"15.12", "7", nullAddress, "effect.resumed"},
	{"15.11", "1", nullAddress, "sdp.session.c"},
	{"15.11", "5", directed(sdp.Audio, sdp.RecvOnly), "effect.resumed"},

	{"H.17.1", "2", directed(sdp.Video, sdp.SendOnly), "for the offerer, video is sendonly"},
	{"H.17.1", "2", directed(sdp.Video, sdp.RecvOnly), "effect.video-added"},
	{"H.17.1", "2", directed(sdp.Video, sdp.Inactive), "effect.video-added"},
	{"H.17.1", "2", directed(sdp.Audio, sdp.Inactive), "for the offerer, audio is inactive"},
	{"H.17.1", "2", inBody("42e00c", "640c1f"), ""},
	{"H.17.1", "10", directed(sdp.Audio, sdp.SendOnly), "effect.video-removed"},
	{"H.17.2", "7", directed(sdp.Video, sdp.Inactive), "effect.video-added"},
	{"H.17.2", "7", directed(sdp.Video, sdp.RecvOnly), "effect.video-added"},
	{"H.17.2", "7", nullAddressIn(sdp.Video), "effect.video-added"},
	{"H.17.2", "7", directed(sdp.Audio, sdp.Inactive), "effect.video-added"},
	{"H.17.2", "11", directed(sdp.Audio, sdp.Inactive), "effect.video-removed"},
	{"H.17.2", "11", nullAddress, "effect.video-removed"},
	{"G.17.1", "2", directed(sdp.Video, sdp.SendOnly), "effect.video-added"},
	{"C.25", "2", directed(sdp.Video, sdp.SendOnly), "effect.video-added"},
	{"C.26", "8", directed(sdp.Video, sdp.Inactive), "effect.video-added"},
	{"C.31", "1", directed(sdp.Audio, sdp.Inactive), "effect.audio-restored"},

	{"C.21", "2", directed(sdp.Audio, sdp.Inactive), ""},
	{"C.21", "7", directed(sdp.Audio, sdp.Inactive), "sdp.media.direction"},
	{"C.21", "7", nullAddress, "sdp.session.c"},
	{"A.15.1", "6", directed(sdp.Video, sdp.Inactive), "sdp.media.direction"},
	{"A.5.1", "3", inBody("mode-set=0,1,2", "x=1"), ""},
	{"C.45", "4", inBody("mode-set=0,1,2", "x=1"), ""},

	{"C.47", "1", directed(sdp.Audio, sdp.SendOnly), ""},
	{"C.47", "1", inBody("RTP/AVP", "RTP/AVPF"), ""},
	{"C.47", "1", bareContentID, "not in angle brackets"},
	{"C.47", "6", bareContentID, "not in angle brackets"},
	{"C.47", "1", inMSD(func(octets []byte) []byte { return base64.StdEncoding.AppendEncode(nil, octets) }), "it is base64 text"},
	{"C.47", "6", inMSDFields(func(m *msd.MSD) { m.Automatic = true }), "automaticActivation is true, but was false"},
	{"C.47", "6", inMSDFields(func(m *msd.MSD) { m.Test = true }), "testCall is true, but was false"},
	{"C.47", "6", inMSDFields(func(m *msd.MSD) { m.VIN = "TESTCAR0000000999" }), "vehicleIdentificationNumber is TESTCAR0000000999"},
	{"C.47", "6", inMSDFields(func(m *msd.MSD) { m.VehicleType++ }), "vehicleType is"},
	{"C.47", "6", inMSDFields(func(m *msd.MSD) { m.Latitude += 100 }), ""},
}

func TestADepartureGetsTheVerdictOfTheClause(t *testing.T) {
	for _, c := range departures {
		t.Run(c.name+" step "+c.step, func(t *testing.T) {
			t.Parallel()
			job := signallingOnly(planOf(t, c.name))
			usual := playJob(t, job).Entries
			at := slices.IndexFunc(usual, func(e trace.Entry) bool { return e.Step == c.step && e.From == trace.UE })
			changed := c.change(t, usual[at].Raw)
			if bytes.Equal(changed, usual[at].Raw) {
				t.Fatal("the message is unchanged")
			}
			job.Rewrite = replacing(usual[at].Raw, changed)
			played := playJob(t, job)
			found := slices.ContainsFunc(played.Findings, func(f finding.Finding) bool {
				return f.Step == c.step && f.Fails() && f.Side == finding.UE && strings.Contains(f.Rule.ID+" "+f.Message, c.text)
			})
			if c.text == "" && played.Verdict != finding.Pass || c.text != "" && (played.Verdict != finding.Fail || !found) {
				t.Errorf("want %q\n%s", c.text, report.Text{}.Case(played))
			}
		})
	}
}

// NOTE 1 of C.11a lets the 180 overlap the PRACK of the 183, and no more.
func TestA180MayNotOvertakeThe183(t *testing.T) {
	job := signallingOnly(planOf(t, "C.11a"))
	sent := map[string][]byte{}
	for _, e := range playJob(t, job).Entries {
		sent[e.Step] = e.Raw
	}
	job.Rewrite = func(raw []byte) [][]byte {
		switch {
		case bytes.Equal(raw, sent["2A"]):
			return [][]byte{sent["3"], raw}
		case bytes.Equal(raw, sent["3"]):
			return nil
		}
		return [][]byte{raw}
	}
	played := playJob(t, job)
	if !slices.ContainsFunc(played.Findings, func(f finding.Finding) bool { return f.Fails() && f.Rule.ID == "sequence.order" }) {
		t.Error(report.Text{}.Case(played))
	}
}

// The table of C.47 lets the UE offer any profile and any framing. What the SS cannot play it refuses, and judges no further.
func TestAnOfferThatTheSSCannotPlayIsRefused(t *testing.T) {
	for cause, change := range map[string]departure{
		"the SS has no SRTP": inBody("RTP/AVP", "RTP/SAVP"),
		"only with crc=1":    inBody("mode-change-capability=2", "mode-change-capability=2; crc=1"),
	} {
		job := signallingOnly(planOf(t, "C.47"))
		usual := playJob(t, job).Entries
		invite := usual[slices.IndexFunc(usual, func(e trace.Entry) bool { return e.SDP == trace.Offer })].Raw
		job.Rewrite = replacing(invite, change(t, invite))
		played := playJob(t, job)
		if text := (report.Text{}).Case(played); played.Verdict != finding.Inconclusive || !strings.Contains(text, "488") || !strings.Contains(text, cause) {
			t.Errorf("want a 488, an inconclusive verdict and %q\n%s", cause, text)
		}
	}
}

// A UE whose bearer is slow answers the UPDATE before it has one. Only its 200 for the re-INVITE says that the video is ready.
func TestVideoFlowsOnceALateReInviteIsAccepted(t *testing.T) {
	job := signallingOnly(planOf(t, "34.229-1/17.2"))
	job.Config.SS.Media, job.Config.UE.BearerDelay = true, 1500*time.Millisecond
	if played := playJob(t, job); played.Verdict != finding.Pass {
		t.Error(report.Text{}.Case(played))
	}
}

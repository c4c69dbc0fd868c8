package scenarios_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

func wantOnly(t *testing.T, played *trace.Trace, verdict finding.Verdict, rule string) {
	t.Helper()
	if played.Verdict != verdict || len(played.Findings) != 1 || played.Findings[0].Rule.ID != rule {
		t.Errorf("want %s by %s alone:\n%s", verdict, rule, report.Text{}.Case(played))
	}
}

func TestAnActionThatTheUEPreventsIsNoDefectOfTheCase(t *testing.T) {
	const holds = `config: {ue: {preconditions: false, codecs: [AMR]}}
preamble: [C.2b]
steps: [{user: dial}, {ue: INVITE}, {ss: 200, based-on: offer}, {ue: ACK}, {user: hold}]
`
	path := filepath.Join(t.TempDir(), "holds.yaml")
	if err := os.WriteFile(path, []byte(holds), 0o600); err != nil {
		t.Fatal(err)
	}
	// The UE gets an answer with a codec that it has not offered, so its BYE is right behind its ACK.
	hangsUp := signallingOnly(planOf(t, path))
	hangsUp.Rewrite = func(raw []byte) [][]byte {
		if bytes.HasPrefix(raw, []byte("INVITE ")) {
			raw = withSDP(t, raw, func(d *sdp.Description) sdp.Lines {
				return withText("", "AMR/8000", "AMR-WB/16000", "event/8000", "event/16000").apply(nil, d)
			})
		}
		return [][]byte{raw}
	}
	wantOnly(t, playJob(t, hangsUp), finding.Fail, "sequence.unexpected")

	silent := signallingOnly(planOf(t, "dtmf"))
	silent.Config.SS.Media = true
	silent.Fault, _ = fault.ByName("no-rtp")
	wantOnly(t, playJob(t, silent), finding.Fail, "media.rtp-missing")
}

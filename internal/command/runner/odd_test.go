package runner_test

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
)

var oddCases = flag.Int("odd", 100, "how many cases of random steps are played")

var (
	oddPreambles = []string{
		"", "C.2b", "C.2", "C.2 1-5", "C.2 1-8", "C.2b, C.21c", "C.2b, C.21c 1-2", "C.2b, C.21c 1-4", "C.2b, C.11c 1-8", "C.2b, C.11c 1",
		"C.2, C.11 1-4", "C.2b, C.11c", "C.2, {user: ecall manual}, C.20 1-4, C.47 1",
	}
	oddMessages = strings.Fields("INVITE re-INVITE re-INVITE ACK ACK PRACK UPDATE BYE CANCEL INFO NOTIFY SUBSCRIBE REGISTER OPTIONS " +
		"100 180 183 200 200 200 200 401 407 486 491")
	oddActions = strings.Fields("switch-on switch-off dial dial-video accept reject hang-up hold resume add-video srvcc")
	oddKeys    = map[string][]string{
		"ss": {"based-on: last", "based-on: offer", "based-on: negotiated", "sdp-as: C.21c 4", "sdp-as: C.11c 1", "fork: true", "effect: held"},
		"ue": {"optional: true", "optional: true", "sdp-as: C.21c 2", "effect: video-removed", "not-before: 1s"},
	}
	oddValues = strings.Fields("echo pub-gruu rack reginfo route-set next-origin ue-cseq ue-contact invite-via security-server " +
		"new-nonce msd-received digest-response msd-update new-security-client auts absent")
)

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func oddStep(r *rand.Rand, number int) string {
	keys := []string{fmt.Sprint("step: ", number)}
	switch sender := pick(r, []string{"ss", "ss", "ss", "ue", "ue", "user", "watch"}); sender {
	case "user":
		keys = append(keys, "user: "+pick(r, oddActions))
	case "watch":
		keys = append(keys, pick(r, []string{"watch: 1s", "pause: 1s"}))
	default:
		keys = append(keys, sender+": "+pick(r, oddMessages))
		if r.IntN(2) == 0 {
			keys = append(keys, pick(r, oddKeys[sender]))
		}
		if r.IntN(4) == 0 {
			keys = append(keys, "headers: {"+pick(r, []string{"Via", "To", "CSeq", "Contact", "Call-ID", "Subject"})+": ("+pick(r, oddValues)+")}")
		}
	}
	if earlier := 1 + r.IntN(number); earlier < number {
		keys = append(keys, pick(r, []string{"why: x", "why: x", fmt.Sprint("parallel: 1-", earlier), fmt.Sprint("if: not step ", earlier)}))
	}
	return "  - {" + strings.Join(keys, ", ") + "}\n"
}

// dropsLines makes the UE leave a line out of some of its messages.
func dropsLines(r *rand.Rand) func([]byte) [][]byte {
	return func(raw []byte) [][]byte {
		if r.IntN(8) == 0 {
			lines := bytes.SplitAfter(raw, []byte("\n"))
			i := r.IntN(len(lines))
			raw = slices.Concat(slices.Delete(lines, i, i+1)...)
		}
		return [][]byte{raw}
	}
}

// Whatever the loader accepts is played to a verdict by the SS's own timers, whatever the UE makes of it.
func TestRandomStepsEndInAVerdict(t *testing.T) {
	name := filepath.Join(t.TempDir(), "case.yaml")
	for seed := range uint64(*oddCases) {
		r := rand.New(rand.NewPCG(seed, 0))
		job := runner.Job{Config: config.Default(), Seed: seed}
		job.Config.SS.Timeout = 2 * time.Second
		text := "preamble: [" + pick(r, oddPreambles) + "]\nsteps:\n"
		for number, tries := 1, 0; tries < 8; tries++ {
			longer := text + oddStep(r, number)
			if err := os.WriteFile(name, []byte(longer), 0o600); err != nil {
				t.Fatal(err)
			}
			if plan, err := runner.Load(library, name, false); err == nil {
				job.Plan, text, number = plan, longer, number+1
			}
		}
		if job.Plan == nil {
			continue
		}
		if seed%2 == 1 {
			job.Rewrite = dropsLines(r)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("panic: %v\n%s\n%s", cause, text, debug.Stack())
				}
			}()
			if result := play(t, job); result == nil || result.Duration > 2*time.Minute {
				t.Errorf("no timely end to\n%s", text)
			}
		})
	}
}

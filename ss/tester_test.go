package ss_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/scenarios"
	"github.com/imsloop/imsloop/ss"
)

// The user is asked to dial, and nothing comes. The SS's whole timeout passes on synctest's clock.
func TestAStockSipgoAgentInSynctest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		actions := make(chan string, 2)
		tester := check(ss.Listen(scenarios.Files(), "C.21c", ss.Settings{Memory: true, User: func(action string) error {
			actions <- action
			return nil
		}}))
		defer tester.Close()
		phone := newAgent(tester)
		defer phone.Close()
		began := time.Now()
		phone.register(t.Context())

		result := check(tester.Wait(t.Context()))
		if result.Verdict != ss.Fail || len(result.Findings) != 1 || result.Findings[0].Rule != "sequence.timeout" || time.Since(began) < 32*time.Second {
			t.Errorf("after %v:\n%v", time.Since(began), result)
		}
		if got := []string{<-actions, <-actions}; !slices.Equal(got, []string{"switch-on", "dial " + callee}) {
			t.Errorf("the user was asked to %q", got)
		}
		if challenge, ok := check(result.Messages[1].SIP()).(*sip.Response); !ok || challenge.StatusCode != sip.StatusUnauthorized || result.Messages[1].FromUE {
			t.Errorf("the second message is\n%s", result.Messages[1].Raw)
		}
	})
}

func TestATesterThatIsGivenUpNeverPasses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		interrupted := check(ss.Listen(scenarios.Files(), "C.2b", ss.Settings{Memory: true}))
		defer interrupted.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		if result := check(interrupted.Wait(ctx)); result.Verdict != ss.Inconclusive {
			t.Errorf("without a UE:\n%v", result)
		}

		refused := check(ss.Listen(scenarios.Files(), "C.2b", ss.Settings{Memory: true, User: func(string) error { return errors.New("no battery") }}))
		defer refused.Close()
		wantIn(t, check(refused.Wait(t.Context())).String(), "INCONCLUSIVE", "no battery")

		closed := check(ss.Listen(scenarios.Files(), "C.2b", ss.Settings{Memory: true}))
		closed.Close()
		if _, err := closed.Wait(t.Context()); err == nil {
			t.Error("a closed tester gives a result")
		}
	})
}

func TestTheSSAnswersAndCallsOverTheTestersTCP(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const contact = "sip:ue@127.0.0.1:5070;transport=tcp"
		tester := check(ss.Listen(scenarios.Files(), "C.11c", ss.Settings{Memory: true, AssumeRegistered: true}))
		defer tester.Close()
		own := check(tester.DialTCP(0, tester.Addr().Port()))
		check(io.WriteString(own, "REGISTER sip:example.org SIP/2.0\r\nVia: SIP/2.0/TCP 127.0.0.1:5070;branch=z9hG4bK1\r\nMax-Forwards: 70\r\n"+
			"From: <sip:ue@example.org>;tag=1\r\nTo: <sip:ue@example.org>\r\nCall-ID: 1\r\nCSeq: 1 REGISTER\r\nContact: <"+contact+">\r\nContent-Length: 0\r\n\r\n"))
		wantIn(t, check(bufio.NewReader(own).ReadString('\n')), "SIP/2.0 200 OK")

		caller := check(ss.Listen(scenarios.Files(), "C.11c", ss.Settings{Memory: true, AssumeRegistered: true, UE: contact}))
		defer caller.Close()
		called := check(check(caller.ListenTCP(5070)).Accept())
		wantIn(t, check(bufio.NewReader(called).ReadString('\n')), "INVITE "+contact)
	})
}

func TestListenNamesAMistake(t *testing.T) {
	for want, settings := range map[string]ss.Settings{
		"not an IP address and a port":  {Address: "localhost"},
		"no SIP URI with an IP address": {UE: "sip:phone.example"},
		"missing.yaml":                  {Config: "missing.yaml"},
		"cannot be assumed":             {AssumeRegistered: true},
	} {
		if _, err := ss.Listen(scenarios.Files(), "C.2b", settings); err == nil {
			t.Errorf("no error for %+v", settings)
		} else {
			wantIn(t, err.Error(), want)
		}
	}
}

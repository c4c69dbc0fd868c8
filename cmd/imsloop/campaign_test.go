package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/output/report"
)

func freeControlPort(t *testing.T) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

// savedVerdicts reads report.json, which may not be there yet.
func savedVerdicts(t *testing.T, dir string) (verdicts []string) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "report.json"))
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	var document report.Document
	must(t, json.Unmarshal(data, &document))
	for _, c := range document.Cases {
		verdicts = append(verdicts, strings.TrimSpace(c.ID+" "+string(c.Verdict)+" "+c.Skipped))
	}
	return verdicts
}

// The cases need AKA on E-UTRAN, SIP Digest, GIBA and AKA on NR, in that order.
func TestOneUEPassesACampaignOverItsControlPort(t *testing.T) {
	t.Parallel()
	dir, control := t.TempDir(), freeControlPort(t)
	s := startSS(t, "34.229-1/C.2", "C.2b", "H.17.1", "C.2a", "34.229-5/A.2", "C.2b",
		"--mmi", "control:"+control, "--out", dir, "--config", save(t, "phone.yaml", "ue: {video: false}"))
	go startUE(t, "", "--pcscf", s.addr, "--control", control).ignoreTheRest()
	if err := <-s.result; err != nil || !strings.HasSuffix(s.stdout.String(), "6 cases: 5 pass, 1 skipped\n") {
		t.Errorf("got %v and:\n%s", err, &s.stdout)
	}
	want := []string{
		"34.229-1/C.2 pass", "34.229-1/C.2b pass", "34.229-1/H.17.1 skipped needs ue.video: true, and the configuration declares false",
		"34.229-1/C.2a pass", "34.229-5/A.2 pass", "34.229-1/C.2b pass",
	}
	if diff := cmp.Diff(want, savedVerdicts(t, dir)); diff != "" {
		t.Error(diff)
	}
	junit := filesUnder(t, dir)["junit.xml"]
	if !strings.Contains(junit, `tests="6" failures="0" errors="0" skipped="1"`) || !strings.Contains(junit, `name="34.229-1/C.2b #2"`) {
		t.Error(junit)
	}
}

func TestACampaignSavesEachCaseAndSurvivesAnInterruption(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := startSS(t, "34.229-1/C.2", "C.2b", "C.2a", "--mmi", "none", "--out", dir)
	go startUE(t, "", "--pcscf", s.addr).ignoreTheRest()
	for len(savedVerdicts(t, dir)) == 0 && len(s.result) == 0 {
		time.Sleep(10 * time.Millisecond)
	}
	s.interrupt()
	if err, got := <-s.result, savedVerdicts(t, dir); !errors.Is(err, statusUndecided) || len(got) == 0 || len(got) > 2 || got[0] != "34.229-1/C.2 pass" {
		t.Errorf("got %v and %q", err, got)
	}
}

func TestACampaignGoesOnWithoutAUEThatStaysAway(t *testing.T) {
	t.Parallel()
	s := startSS(t, "34.229-1/C.2", save(t, "soon.yaml", "{config: {ss: {timeout: 50ms}}, steps: [34.229-1/C.2]}"), "--mmi", "none")
	go startUE(t, "", "--pcscf", s.addr).ignoreTheRest()
	if err := <-s.result; !errors.Is(err, statusUndecided) || !strings.Contains(s.stdout.String(), "no UE began the case within 50ms") {
		t.Errorf("got %v and:\n%s", err, &s.stdout)
	}
}

// The peer repeats nothing, and never connects again. It does not wait for a case to end, and over TCP its writes end anywhere.
func TestACampaignKeepsItsPortAndConnectionsBetweenCases(t *testing.T) {
	t.Parallel()
	const cases, request = 8, "OPTIONS sip:ss@127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/%[1]s %[2]s;branch=z9hG4bK%[3]d\r\nMax-Forwards: 70\r\n" +
		"From: <sip:ue@127.0.0.1>;tag=1\r\nTo: <sip:ss@127.0.0.1>\r\nCall-ID: %[3]d\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n"
	for _, transport := range []string{"UDP", "TCP"} {
		file := save(t, "options.yaml", "steps: [{ue: OPTIONS}, {ss: 200}]")
		s := startSS(t, append(slices.Repeat([]string{file}, cases), "--mmi", "none", "--assume-registered", "--out", t.TempDir())...)
		conn, err := new(net.Dialer).DialContext(t.Context(), strings.ToLower(transport), s.addr)
		must(t, err)
		must(t, conn.SetDeadline(time.Now().Add(20*time.Second)))
		var stream []byte
		for i := range cases {
			stream = fmt.Appendf(stream, request, transport, conn.LocalAddr(), i)
		}
		size := len(stream) / cases
		if transport == "TCP" {
			size = size*5/2 + 1
		}
		for chunk := range slices.Chunk(stream, size) {
			_, err = conn.Write(chunk)
			must(t, err)
			_, err = conn.Read(make([]byte, 1500))
			must(t, err)
		}
		if err := errors.Join(<-s.result, conn.Close()); err != nil || !strings.HasSuffix(s.stdout.String(), "8 cases: 8 pass\n") {
			t.Errorf("over %s, got %v and:\n%s", transport, err, &s.stdout)
		}
	}
}

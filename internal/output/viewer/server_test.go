package viewer

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
)

var testCatalogue = Catalogue{
	Start: "demo/hold", Cases: []Item{{Name: "demo/hold"}, {Name: "other"}}, Faults: []Item{{Name: "ignore-hold"}},
	Options: []Option{{Item: Item{Name: "send-100"}, Values: []string{"true", "false"}}},
}

type holdPlayer struct{}

func (holdPlayer) Run(_ context.Context, c Choice) (*trace.Trace, error) {
	t := tracetest.Hold(int(c.Seed))
	if c.Fault == "" {
		t.Entries[tracetest.Answer].Findings = nil
	}
	return t, nil
}

func (holdPlayer) Validate(context.Context, Choice) (*trace.Trace, error) {
	return nil, errors.New("hold.yaml:3: unknown key")
}

func (holdPlayer) TryFault(context.Context, Choice) (FaultEffect, error) {
	return FaultEffect{Changes: true, Shown: tracetest.Hold(1).Findings}, nil
}

func (holdPlayer) Inspect(_ context.Context, name string, r io.Reader) (report.File, error) {
	_, err := io.ReadAll(r)
	return report.File{Name: name}, err
}

func (holdPlayer) Source(string) (string, error) { return "config: {subscriber: {k: 00aa}}\n", nil }

func startServer(t *testing.T) string {
	t.Helper()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	done := make(chan error)
	go func() { done <- Serve(t.Context(), l, testCatalogue, holdPlayer{}) }()
	t.Cleanup(func() {
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	return "http://" + l.Addr().String()
}

func TestServer(t *testing.T) {
	base := startServer(t)
	for _, tc := range []struct {
		method, path, header, value, body string
		status                            int
		want                              string
	}{
		{path: "/", status: 200, want: `"start":"demo/hold"`},
		{path: "/", header: "Host", value: "localhost:9", status: 200, want: "default-src 'none'"},
		{path: "/", header: "Sec-Fetch-Site", value: "cross-site", status: 200},
		{path: "/api/run?seed=7", header: "Origin", value: base, status: 200, want: `"seed":"7"`},
		{path: "/api/compare?old=seed%3D1&new=seed%3D2", status: 200, want: `{"old":2,"new":2},{"old":4,"new":4},`},
		{path: "/api/compare?old=&new=fault%3Dignore-hold", status: 200, want: `{"old":4,"new":4,"differs":true}`},
		{path: "/api/capture", status: 200, want: "\x0a\x0d\x0d\x0a"},
		{path: "/api/faults", status: 200, want: `{"steps":["ignore-hold"],"preamble":[]}`},
		{path: "/api/stop?lesson=hold&stop=0", status: 400, want: "no lesson"},
		{path: "/api/recording/server.go", status: 400, want: "no recording"},
		{path: "/api/upload?name=x", method: "POST", body: "abc", status: 200, want: "ba7816bf8f01cfea414140de"},
		{path: "/api/calls?traffic=ba7816bf8f01cfea414140de", status: 200, want: `"name":"x"`},
		{path: "/api/run?traffic=ba7816bf8f01cfea414140de&call=1", status: 400, want: "no call"},
		{path: "/api/calls?traffic=server.go", status: 400, want: "does not have"},
		{path: "/api/upload", method: "POST", body: "x", header: "Origin", value: "http://other.example", status: 403},
		{path: "/api/source?case=other", status: 200, want: `{k: (secret)\n","secrets_hidden":true`},
		{path: "/api/source?case=server.go", status: 400, want: "no case"},
		{path: "/api/validate", status: 422, want: "hold.yaml:3"},
		{path: "/", header: "Host", value: "rebound.example", status: 403},
		{path: "/", header: "Host", value: "localhost.example", status: 403},
		{path: "/api/run", header: "Origin", value: "http://other.example", status: 403},
		{path: "/api/run", header: "Origin", value: "null", status: 403},
		{path: "/api/run", header: "Sec-Fetch-Site", value: "cross-site", status: 403},
		{path: "/api/run", body: "x", status: 413},
		{path: "/api/run", method: "DELETE", status: 405},
		{path: "/api/run?case=" + strings.Repeat("x", 2*maxHeaderBytes), status: 431},
		{path: "/api/run?case=./server.go", status: 400, want: `there is no case "./server.go"`},
		{path: "/api/run?fault=x", status: 400, want: "no fault"},
		{path: "/api/run?loss=NaN", status: 400, want: "loss is a share"},
		{path: "/api/run?ue.audio-file=x", status: 400, want: "no setting"},
		{path: "/api/run?ue.send-100=x", status: 400, want: "one of true, false"},
		{path: "/assets/main.js", status: 404},
	} {
		request, err := http.NewRequestWithContext(t.Context(), tc.method, base+tc.path, strings.NewReader(tc.body))
		if err != nil {
			t.Fatal(err)
		}
		if tc.header == "Host" {
			request.Host = tc.value
		} else if tc.header != "" {
			request.Header.Set(tc.header, tc.value)
		}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		_ = response.Body.Close()
		if response.StatusCode != tc.status || !strings.Contains(string(body), tc.want) {
			t.Errorf("%.60s %s: got %d %.200q, want %d %q", tc.path, tc.value, response.StatusCode, body, tc.status, tc.want)
		}
	}
}

func TestChoice(t *testing.T) {
	got, err := testCatalogue.parse("case=other&fault=ignore-hold&loss=0.1&printed=1&seed=9&ue.send-100=false")
	want := Choice{Case: "other", Fault: "ignore-hold", Loss: 0.1, AsPrinted: true, Seed: 9, Settings: []Setting{{"send-100", "false"}}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestABodyThatStallsEndsItsRequest(t *testing.T) {
	outcome := make(chan error, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, err := io.ReadAll(&promptBody{ReadCloser: r.Body, connection: http.NewResponseController(w), end: time.Now().Add(50 * time.Millisecond)})
		outcome <- err
	}))
	defer server.Close()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", server.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(5*time.Second, func() { _ = conn.Close() }).Stop()
	defer conn.Close()
	_, _ = io.WriteString(conn, "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 10\r\n\r\nhalf")
	if err := <-outcome; !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("got %v, want a timeout", err)
	}
}

func TestABodyThatCameTooLateIsNoSuccess(t *testing.T) {
	answer := httptest.NewRecorder()
	handler(func(http.ResponseWriter, *http.Request) error {
		return &net.OpError{Op: "read", Err: os.ErrDeadlineExceeded}
	}).ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/api/upload", nil))
	if answer.Code != http.StatusRequestTimeout {
		t.Errorf("got status %d, want 408", answer.Code)
	}
}

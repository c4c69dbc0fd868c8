package viewer

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strconv"
	"time"

	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// The bounds on a request and on the runs that it starts.
const (
	maxHeaderBytes = 16 << 10
	maxRunning     = 4
	readTimeout    = 10 * time.Second
	runTimeout     = time.Minute // the wait for a turn included
	writeTimeout   = runTimeout + 30*time.Second
)

// bodyLimits are the routes that take a body, and its most bytes.
var bodyLimits = map[string]int64{"/api/upload": maxUploadBytes, "/api/draft/run": maxDraftBytes, "/api/draft/validate": maxDraftBytes}

type server struct {
	catalogue Catalogue
	player    Player // nil beside a running SS, whose timing no other run may disturb
	traffic   trafficStore
	running   chan struct{}
}

// badChoice is a request for something that the catalogue does not have.
type badChoice struct{ error }

// Serve serves the page until ctx ends.
func Serve(ctx context.Context, l net.Listener, catalogue Catalogue, player Player) error {
	s := &server{catalogue: catalogue, player: player, running: make(chan struct{}, maxRunning)}
	s.traffic.byKey = map[string]traffic{}
	for i, file := range catalogue.Traffic {
		s.traffic.byKey[strconv.Itoa(i+1)] = inspected{file}
	}
	return s.serve(ctx, l, map[string]handler{
		"GET /{$}":                 s.page,
		"GET /api/validate":        s.validate,
		"GET /api/compare":         s.compare,
		"GET /api/faults":          s.faults,
		"GET /api/stop":            s.stop,
		"GET /api/exercise":        s.exercise,
		"GET /api/solve":           s.solve,
		"POST /api/upload":         s.upload,
		"GET /api/source":          s.source,
		"POST /api/draft/run":      s.checkDraft(player.Run),
		"POST /api/draft/validate": s.checkDraft(player.Validate),
	})
}

// ServeLive serves a page that shows the runs of an SS and nothing else, until ctx ends.
func ServeLive(ctx context.Context, l net.Listener, live *Live) error {
	s := &server{traffic: trafficStore{byKey: map[string]traffic{liveKey: live}}}
	return s.serve(ctx, l, map[string]handler{"GET /{$}": func(w http.ResponseWriter, _ *http.Request) error {
		return writePage(w, pageData{Live: true})
	}})
}

// serve adds the routes that every server has.
func (s *server) serve(ctx context.Context, l net.Listener, routes map[string]handler) error {
	mux := http.NewServeMux()
	for pattern, h := range routes {
		mux.Handle(pattern, h)
	}
	mux.Handle("GET /api/run", handler(s.run))
	mux.Handle("GET /api/capture", handler(s.capture))
	mux.Handle("GET /api/recording/{name}", handler(s.recording))
	mux.Handle("GET /api/calls", handler(s.calls))
	httpServer := &http.Server{
		Handler: guard(mux), BaseContext: func(net.Listener) context.Context { return ctx },
		MaxHeaderBytes: maxHeaderBytes, ReadHeaderTimeout: readTimeout, ReadTimeout: runTimeout,
		IdleTimeout: time.Minute, WriteTimeout: writeTimeout,
	}
	defer context.AfterFunc(ctx, func() { _ = httpServer.Close() })()
	if err := httpServer.Serve(l); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// guard turns away what another site could make a visitor's browser ask for.
func guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", pageShell().policy+"; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-store")
		origin, site := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
		switch {
		case !isOurHost(r):
			http.Error(w, "this server answers to localhost and to its own IP address only", http.StatusForbidden)
		// A link from elsewhere may open the page, which starts no run by being fetched.
		case origin != "" && origin != "http://"+r.Host, r.URL.Path != "/" && (site == "cross-site" || site == "same-site"):
			http.Error(w, "requests from other sites are refused", http.StatusForbidden)
		case r.ContentLength < 0 || r.ContentLength > bodyLimits[r.URL.Path]:
			w.Header().Set("Connection", "close") // so that the body is not waited for
			http.Error(w, fmt.Sprintf("a body here has a stated length of at most %d bytes", bodyLimits[r.URL.Path]), http.StatusRequestEntityTooLarge)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOurHost refuses every name but localhost, since a stranger's name can be made to resolve to this machine.
func isOurHost(r *http.Request) bool {
	host := (&url.URL{Host: r.Host}).Hostname()
	addr, err := netip.ParseAddr(host)
	if err != nil {
		return host == "localhost"
	}
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return addr.IsLoopback() || ok && local.AddrPort().Addr().Unmap() == addr
}

// handler bounds a request in time, and answers an error with its text.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), runTimeout)
	defer cancel()
	r = r.WithContext(ctx)
	end, _ := ctx.Deadline()
	r.Body = &promptBody{ReadCloser: r.Body, connection: http.NewResponseController(w), end: end, whole: r.ContentLength == 0}
	switch err := h(w, r); {
	case errors.Is(err, os.ErrDeadlineExceeded):
		http.Error(w, "the body did not arrive in time", http.StatusRequestTimeout)
	case err == nil, errors.As(err, new(*net.OpError)): // the visitor has gone
	case errors.As(err, &badChoice{}):
		http.Error(w, err.Error(), http.StatusBadRequest)
	case errors.Is(err, context.DeadlineExceeded):
		http.Error(w, fmt.Sprintf("the run passed the limit of %v", runTimeout), http.StatusServiceUnavailable)
	default:
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
	}
}

// promptBody fails when its sender pauses for readTimeout, since an upload holds one of the turns to run.
type promptBody struct {
	io.ReadCloser
	connection *http.ResponseController
	end        time.Time
	whole      bool // a deadline would now end the request itself
}

func (b *promptBody) Read(into []byte) (int, error) {
	if !b.whole {
		_ = b.connection.SetReadDeadline(time.Now().Add(min(readTimeout, time.Until(b.end))))
	}
	n, err := b.ReadCloser.Read(into)
	b.whole = b.whole || err != nil
	return n, err
}

func (s *server) page(w http.ResponseWriter, _ *http.Request) error {
	lessons, err := allLessons()
	if err != nil {
		return err
	}
	data := pageData{Catalogue: &s.catalogue, Lessons: lessons, MaxUpload: maxUploadBytes}
	for _, file := range s.catalogue.Traffic {
		data.Traffic = append(data.Traffic, terminal.Safe(file.Name))
	}
	return writePage(w, data)
}

func writePage(w http.ResponseWriter, data pageData) error {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	return data.writeHTML(w)
}

// chosenTrace is the run that a request names, with its packets.
func (s *server) chosenTrace(r *http.Request) (*trace.Trace, error) {
	if query := r.URL.Query(); query.Has("traffic") || s.player == nil {
		return s.traffic.call(query)
	}
	return awake(r.Context(), s, r.URL.RawQuery, s.playWithPackets)
}

func (s *server) run(w http.ResponseWriter, r *http.Request) error {
	t, err := s.chosenTrace(r)
	if err != nil {
		return err
	}
	return writeJSON(w, newRunWithMedia(t))
}

func (s *server) validate(w http.ResponseWriter, r *http.Request) error {
	t, err := awake(r.Context(), s, r.URL.RawQuery, s.player.Validate)
	if err != nil {
		return err
	}
	return writeJSON(w, newRun(t))
}

// compare takes two choices, each a query of its own, as "old" and "new".
func (s *server) compare(w http.ResponseWriter, r *http.Request) error {
	old, err := awake(r.Context(), s, r.URL.Query().Get("old"), s.player.Run)
	if err != nil {
		return err
	}
	now, err := awake(r.Context(), s, r.URL.Query().Get("new"), s.player.Run)
	if err != nil {
		return err
	}
	return writeJSON(w, newSideBySide(old, now))
}

func (s *server) capture(w http.ResponseWriter, r *http.Request) error {
	t, err := s.chosenTrace(r)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/x-pcapng")
	return capture.Write(w, t.Start, t.Packets)
}

// awake does the work for the choice in a query, once fewer than maxRunning others are at it.
func awake[R any](ctx context.Context, s *server, query string, work func(context.Context, Choice) (R, error)) (result R, err error) {
	choice, err := s.catalogue.parse(query)
	if err != nil {
		return result, badChoice{err}
	}
	select {
	case s.running <- struct{}{}:
		defer func() { <-s.running }()
	case <-ctx.Done():
		return result, ctx.Err()
	}
	result, err = work(ctx, choice)
	return result, cmp.Or(ctx.Err(), err) // what was cut short is no result
}

func writeJSON[T any](w http.ResponseWriter, value T) error {
	w.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(w).Encode(value)
}

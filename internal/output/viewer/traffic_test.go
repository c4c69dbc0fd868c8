package viewer

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

func TestABodyPastItsLimitIsNotRead(t *testing.T) {
	for path, limit := range bodyLimits {
		for length, want := range map[int64]int{limit: http.StatusNotFound, limit + 1: http.StatusRequestEntityTooLarge, -1: http.StatusRequestEntityTooLarge} {
			request, response := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "http://localhost"+path, nil), httptest.NewRecorder()
			request.ContentLength = length
			if guard(http.NotFoundHandler()).ServeHTTP(response, request); response.Code != want {
				t.Errorf("%s with %d bytes: got %d, want %d", path, length, response.Code, want)
			}
		}
	}
}

func TestOnlyTheLatestUploadsAreKept(t *testing.T) {
	store := trafficStore{byKey: map[string]traffic{"named": inspected{}}}
	for i := range maxUploads + 1 {
		store.addUpload(strconv.Itoa(i), inspected{})
	}
	for key, kept := range map[string]bool{"named": true, "0": false, "1": true} {
		if _, err := store.get(key); (err == nil) != kept {
			t.Errorf("%s: %v", key, err)
		}
	}
}

func TestALiveRunKeepsItsNumber(t *testing.T) {
	var live Live
	for i := range maxLiveRuns + 2 {
		start := time.Unix(int64(i), 0)
		live.Update([]*trace.Trace{{Start: start}})
		live.Update([]*trace.Trace{{Start: start, Verdict: finding.Pass}})
	}
	if table := live.table(); len(table.Calls) != maxLiveRuns || table.Unlisted != 2 || live.call(2) != nil ||
		live.call(3).Start.Unix() != 2 || live.call(3).Verdict != finding.Pass {
		t.Errorf("%d runs are listed, and %d forgotten", len(table.Calls), table.Unlisted)
	}
}

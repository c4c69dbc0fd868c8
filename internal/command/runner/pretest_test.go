package runner

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/config"
)

// A user pastes the line into the configuration of the UE.
func TestWhatACaseExpectsIsAConfiguration(t *testing.T) {
	library := NewLibrary(os.DirFS("../../../scenarios"))
	for _, id := range library.IDs() {
		plan, err := Load(library, id, false)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := plan.Configure(config.Default())
		line := strings.TrimPrefix(Alone{Plan: plan, Config: want}.expectations(), "the case expects ")
		got, err := config.Parse("pasted", []byte(line))
		if err != nil {
			t.Errorf("%s: %v in %s", id, err, line)
		} else if diff := cmp.Diff(want.UE, got.UE); diff != "" {
			t.Errorf("%s: %s sets the UE otherwise:\n%s", id, line, diff)
		}
	}
}

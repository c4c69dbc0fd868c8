package casefile_test

import (
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
)

// Rows are read when a case needs them, so no case would show a mistake in those that none needs.
func TestEveryDefaultMessageCanBeRead(t *testing.T) {
	plan, err := runner.Load(library, "34.229-1/C.2", false)
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range plan.Defaults() {
		for _, sent := range []bool{true, false} {
			if _, err := d.Headers(sent); err != nil {
				t.Error(err)
			}
		}
	}
}

package viewer

import (
	"context"
	"net/http"

	"github.com/imsloop/imsloop/internal/record/finding"
)

// FaultEffect is what a named fault does to one case.
type FaultEffect struct {
	Changes  bool              // the UE sends something else than a correct one
	Preamble bool              // it shows before the case's own steps
	Shown    []finding.Finding // the findings that are about it
}

// applyingFaults names the faults that change a case.
type applyingFaults struct {
	Steps    []string `json:"steps"`
	Preamble []string `json:"preamble"`
}

// faults tries every fault on the chosen case, without the loss that would blur what each does.
func (s *server) faults(w http.ResponseWriter, r *http.Request) error {
	found, err := awake(r.Context(), s, r.URL.RawQuery, func(ctx context.Context, c Choice) (applyingFaults, error) {
		found := applyingFaults{Steps: []string{}, Preamble: []string{}}
		for _, f := range s.catalogue.Faults {
			c.Fault, c.Loss = f.Name, 0
			switch effect, err := s.player.TryFault(ctx, c); {
			case err != nil || ctx.Err() != nil:
				return found, err
			case effect.Preamble:
				found.Preamble = append(found.Preamble, f.Name)
			case effect.Changes:
				found.Steps = append(found.Steps, f.Name)
			}
		}
		return found, nil
	})
	if err != nil {
		return err
	}
	return writeJSON(w, found)
}

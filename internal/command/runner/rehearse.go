package runner

import (
	"context"
	"fmt"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// longRun is the length from which a user is told beforehand.
const longRun = time.Minute

// Forewarn says how long a case will take in real time, if that is a minute or more; "" otherwise.
// It finds out by playing the case in memory. Whatever keeps that from working, the real run reports.
func Forewarn(ctx context.Context, plan *casefile.Plan, users config.Config) string {
	t, err := Run(ctx, Job{Plan: plan, Config: users, Seed: DefaultSeed})
	if err != nil || t.Duration < longRun {
		return ""
	}
	if minutes := t.Duration.Round(time.Minute) / time.Minute; minutes > 1 {
		return fmt.Sprintf("%s takes about %d minutes in real time", plan.File.ID, minutes)
	}
	return plan.File.ID + " takes about a minute in real time"
}

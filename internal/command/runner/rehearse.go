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
	return fmt.Sprintf("%s takes %s in real time", plan.File.ID, about(t.Duration))
}

// about words an estimate.
func about(d time.Duration) string {
	switch minutes := d.Round(time.Minute) / time.Minute; {
	case d < time.Minute:
		return fmt.Sprintf("about %d s", max(d.Round(time.Second)/time.Second, 1))
	case minutes == 1:
		return "about a minute"
	case minutes < 120:
		return fmt.Sprintf("about %d minutes", minutes)
	default:
		return fmt.Sprintf("about %.1f hours", d.Hours())
	}
}

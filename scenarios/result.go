package scenarios

import "github.com/imsloop/imsloop/ss"

// A result is the same whether the reference UE was tested or one of your own. Package ss has the fields.
type (
	// Result is one case played: its verdict, findings, test purposes, media figures and messages.
	Result = ss.Result
	// Finding is one breach of a rule.
	Finding = ss.Finding
	// Verdict is the outcome of a case.
	Verdict = ss.Verdict
)

// The verdicts.
const (
	Pass         = ss.Pass
	Fail         = ss.Fail
	Inconclusive = ss.Inconclusive // something that the case needs was not judged
	Error        = ss.Error        // the case or the tester is at fault
)

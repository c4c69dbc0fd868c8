package session

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// watcher plays the steps that let time pass: watches and pauses. The end of a case is a watch too.
type watcher struct{ *Session }

func (w watcher) pause(r *sequencer.StepRun) {
	w.begin(r, r.Step.Label(), r.Step.Lasts)
	w.runFor(r, r.Step.Lasts, func() {
		r.Judged = true
		w.end(r)
	})
}

// watch lasts for its written time, and then for as long as the checks of any watched call still need.
func (w watcher) watch(r *sequencer.StepRun) {
	last := r == w.UE.Sequence.End
	calls, whyNone := w.callsOf(r)
	if len(calls) == 0 {
		w.passOver(r, whyNone)
		return
	}
	requestMode(r, calls)
	lasts := r.Step.Lasts
	for _, c := range calls {
		if r.Step.Lasts == 0 && (!last || !c.Media.Watched) {
			lasts = max(lasts, c.Media.FullWatch())
		}
	}
	if lasts = max(lasts, w.claim(r, calls)); lasts == 0 {
		w.end(r)
		return
	}
	w.begin(r, r.Step.Label(), lasts)
	var lookAgain func()
	lookAgain = func() {
		if more := w.stillNeeded(calls); more > 0 {
			w.runFor(r, more, lookAgain)
		} else {
			w.end(r)
		}
	}
	w.runFor(r, lasts, lookAgain)
}

// requestMode starts a step's CMR, in the latest of the calls that it watches.
func requestMode(r *sequencer.StepRun, calls []*dialog.Call) {
	if r.Step.CMR != 0 {
		calls[len(calls)-1].Media.RequestMode(r.Step.CMR, r.Step.Place)
	}
}

// callsOf returns the call that a watch names, or else every call that has media to judge.
// Early media is judged only where the case asks for it.
func (w watcher) callsOf(r *sequencer.StepRun) (calls []*dialog.Call, whyNone string) {
	whyNone = "there is no call"
	for _, c := range w.UE.Dialogs.Calls {
		if r.Step.Call != "" && c.Name != r.Step.Call || r == w.UE.Sequence.End && !c.Confirmed() {
			continue
		}
		if why := c.Media.Unwatchable(); why == "" {
			calls = append(calls, c)
		} else {
			whyNone = why
		}
	}
	return calls, whyNone
}

// claim makes the agreements in force due to be judged, and returns how long they must stand for that.
func (w watcher) claim(r *sequencer.StepRun, calls []*dialog.Call) time.Duration {
	for _, c := range calls {
		c.Media.Watched = true
		w.Record.Watching(r, c)
	}
	return w.stillNeeded(calls)
}

func (w watcher) stillNeeded(calls []*dialog.Call) (longest time.Duration) {
	for _, c := range calls {
		longest = max(longest, c.Media.Watch(w.UE.Flow.Now()))
	}
	return longest
}

// passOver deals with a watch that has no media to judge. After the last step a UE that acts by itself gets time to hang up.
func (w watcher) passOver(r *sequencer.StepRun, why string) {
	if r != w.UE.Sequence.End {
		w.Record.Skipped(r, why)
		w.Record.MediaUnjudged()
		w.end(r)
		return
	}
	inCall := slices.ContainsFunc(w.UE.Dialogs.Calls, (*dialog.Call).Confirmed)
	if inCall {
		w.Record.MediaUnjudged()
	}
	if !inCall || w.UE.Policy.Driven {
		w.end(r)
		return
	}
	w.begin(r, "wait for the UE to hang up", usualWait)
	w.runFor(r, usualWait, func() { w.end(r) })
}

// cutShort ends a watch that the UE has not waited for. The media judge then says what it had no time for.
func (w watcher) cutShort(r *sequencer.StepRun) {
	if r.State == sequencer.Pending && r != w.UE.Sequence.End {
		calls, _ := w.callsOf(r)
		w.Record.Skipped(r, "the UE went on before it could begin")
		if w.claim(r, calls); len(calls) == 0 {
			w.Record.MediaUnjudged()
		} else {
			requestMode(r, calls)
		}
	}
	w.end(r)
}

func (w watcher) begin(r *sequencer.StepRun, label string, lasts time.Duration) {
	r.State, r.At = sequencer.Running, w.UE.Flow.Now()
	w.Record.Wait(r, label, lasts)
}

func (w watcher) end(r *sequencer.StepRun) {
	if r.State == sequencer.Running {
		w.Record.Waited(r)
		r.StopTimer()
	}
	r.State, r.At = sequencer.Done, w.UE.Flow.Now()
	switch {
	case r != w.UE.Sequence.End:
	case w.awaitsSubscription || w.UE.Sequence.LeftAside() == nil || !w.UE.Registrar.Normal.Active:
		postamble(w).begin()
	default: // a short case may be over while the rest of the subscription is on its way
		w.awaitsSubscription = true
		w.begin(r, "wait for the subscription to the reg event", usualWait)
		w.runFor(r, usualWait, func() { w.end(r) })
	}
}

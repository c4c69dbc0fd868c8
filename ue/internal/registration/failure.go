package registration

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// The back-off of RFC 5626 4.5.
const (
	baseTime = 30 * time.Second
	maxTime  = 1800 * time.Second
)

// refused follows a failure response that no further REGISTER of this procedure can cure (TS 24.229 5.1.1.2.1, 5.1.1.4.1).
func (r *Registration) refused(m *message.Message) {
	wait, stated := m.Seconds("Retry-After")
	switch lost := slices.Contains([]int{403, 408, 500, 504}, m.Status); {
	case r.active && !r.leaving && lost && !stated:
		r.agent.Emit(event.Error, "the refresh of the "+r.name()+" failed: "+m.Outcome()+"; registering afresh")
		r.start()
	case stated:
		r.failAndRetry(errors.New(m.Outcome()), max(wait, time.Second))
	default:
		r.failAndRetry(errors.New(m.Outcome()), r.backOff())
	}
}

// backOff is how long to wait after one more failure: 30 to 60 s at first, and twice that each time.
func (r *Registration) backOff() time.Duration {
	const doublings = 6 // reach maxTime
	longest := min(maxTime, baseTime<<min(r.failures+1, doublings))
	return (longest/2 + time.Duration(r.agent.Random.Int64N(int64(longest/2)))).Truncate(time.Second)
}

// failAndRetry is for a failure that the network may get over. An emergency call cannot wait for that.
func (r *Registration) failAndRetry(err error, wait time.Duration) {
	if r.leaving || r.emergency {
		r.fail(err)
		return
	}
	r.failures++
	r.fail(fmt.Errorf("%w; the next try is in %v", err, wait))
	r.timer.Reset(wait)
}

// fail gives up until the user acts, as a wrong key or password demands.
func (r *Registration) fail(err error) {
	r.agent.Emit(event.Error, r.name()+" failed: "+err.Error())
	r.stop()
}

func (r *Registration) name() string {
	switch {
	case r.leaving:
		return "de-registration"
	case r.emergency:
		return "emergency registration"
	}
	return "registration"
}

// RequestFailed registers afresh when a 504 says that the network has lost the registration (TS 24.229 5.1.2A.1.6).
func (r *Registration) RequestFailed(m *message.Message) {
	if m.Status != 504 || !r.active || r.Busy() || r.emergency {
		return
	}
	switch asked := ua.ReadAlternativeService(m); {
	case asked.Type != "restoration" || !slices.Contains(asked.Actions, "initial-registration"):
	case ua.Asserts(m, slices.Concat(r.binding.ServiceRoute, r.binding.Path)):
		r.start()
	default:
		r.agent.Emit(event.Error, "ignored a 504 that asks for a new registration: its P-Asserted-Identity is in neither Service-Route nor Path")
	}
}

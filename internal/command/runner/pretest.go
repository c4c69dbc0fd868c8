package runner

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/control/mmi"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// deregistrationTime is how long the SS stays for the de-registration of a UE that has been switched off.
const deregistrationTime = 2 * time.Second

// prepareUE brings the UE into the case's pre-test conditions if the operator can, and says what they are.
func (a Alone) prepareUE(ctx context.Context) error {
	a.Notice(a.expectations())
	resetter, canReset := a.Operator.(mmi.Resetter)
	// A UE that is taken as registered may be so with another network, and a reset would end that.
	if !canReset || a.AssumeRegistered && !a.inCampaign {
		return nil
	}
	layers := a.Plan.PreTestConditions()
	if !a.Config.SS.Media {
		layers = append(layers, `{"ue":{"inactivity":"0s"}}`) // the silence is the tester's
	}
	err := resetter.Reset(ctx, layers)
	if err != nil && ctx.Err() == nil && !errors.Is(err, mmi.ErrUnreachable) {
		a.Notice("the UE did not take the pre-test conditions, so set them yourself: " + err.Error())
		return nil
	}
	return err
}

// expectations are the pre-test conditions that most often differ from how a UE is set, and then the case's others,
// as a configuration file has them.
func (a Alone) expectations() string {
	ue := a.Config.UE
	usual := []string{"auth", "access", "preconditions", "video", "session-timer", "location"}
	text := fmt.Sprintf("auth: %s, access: %s, preconditions: %t, video: %t, session-timer: %t, location: %t",
		ue.Auth, ue.Access, ue.Preconditions, ue.Video, ue.SessionTimer, ue.Location)
	var sections []string // such as choices, in the order they come
	within := map[string][]string{}
	for _, setting := range a.Plan.Settings() {
		key, isUE := strings.CutPrefix(setting.Key, "ue.")
		if !isUE || slices.Contains(usual, key) {
			continue
		}
		section, inner, isNested := strings.Cut(key, ".")
		if !isNested {
			text += ", " + key + ": " + flowValue(setting)
			continue
		}
		if within[section] == nil {
			sections = append(sections, section)
		}
		within[section] = append(within[section], inner+": "+flowValue(setting))
	}
	for _, section := range sections {
		text += ", " + section + ": {" + strings.Join(within[section], ", ") + "}"
	}
	return "the case expects ue: {" + text + "}"
}

// flowValue writes a setting so that it can stand between the braces of YAML.
func flowValue(s casefile.Setting) string {
	switch {
	case s.IsList:
		return "[" + s.Value + "]"
	case s.Value == "" || strings.ContainsAny(s.Value, `,[]{}#*&"' `):
		return strconv.Quote(s.Value)
	}
	return s.Value
}

// switchOff ends a case that another follows, so that the next starts from a UE that is off. It then calls stop.
func (a Alone) switchOff(loop *clock.Loop, ue netip.AddrPort, stop func()) {
	loop.After(a.Operator.Patience(), stop)
	a.Operator.Do(user.Action{Verb: user.SwitchOff}, ue, func(err error) {
		loop.Post(func() {
			if err != nil {
				a.Notice("the UE was not switched off: " + err.Error())
			}
			loop.After(deregistrationTime, stop)
		})
	})
}

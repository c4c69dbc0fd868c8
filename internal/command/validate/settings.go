package validate

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// setting is a yes-or-no key of the UE's configuration.
type setting struct {
	index  []int  // of its field in config.UE
	format string // as a case file sets it, with a verb for the value
}

func settingsOf(t reflect.Type, outer setting) []setting {
	var all []setting
	for _, field := range reflect.VisibleFields(t) {
		key := field.Tag.Get("yaml")
		s := setting{slices.Concat(outer.index, field.Index), strings.Replace(outer.format, "%t", "{"+key+": %t}", 1)}
		switch {
		case key == "":
		case field.Type.Kind() == reflect.Bool:
			all = append(all, s)
		case field.Type.Kind() == reflect.Struct:
			all = append(all, settingsOf(field.Type, s)...)
		}
	}
	return all
}

// suggestSettings tries each setting the other way where the configured UE fails the case,
// and names one with which it gets further: the case is then likely to lack a pre-test condition.
func (v *validation) suggestSettings() error {
	failures := slices.DeleteFunc(slices.Clone(v.plain.Findings), func(f finding.Finding) bool {
		return f.Side != finding.UE || !f.Fails() || strings.HasPrefix(f.Rule.ID, "media.")
	})
	if len(failures) == 0 {
		return nil
	}
	type trial struct {
		run
		text string
	}
	settings := settingsOf(reflect.TypeFor[config.UE](), setting{format: "config: {ue: %t}"})
	trials, err := each(v, "setting", len(settings), func(i int) (trial, error) {
		other := variation{job: v.job(v.plan), silent: v.plain.twin != nil}
		value := reflect.ValueOf(&other.job.Config.UE).Elem().FieldByIndex(settings[i].index)
		value.SetBool(!value.Bool())
		r, err := v.play(other)
		return trial{r, fmt.Sprintf(settings[i].format, value.Bool())}, err
	})
	if err != nil {
		return err
	}
	for _, failure := range failures {
		step := stepOf(v.plan, failure.Step)
		mends := func(t trial) bool {
			return step != nil && step.IsMessage() && t.entryOf(step) != nil && len(t.Findings) <= len(v.plain.Findings) &&
				!slices.ContainsFunc(t.Findings, func(f finding.Finding) bool { return sameCheck(f, failure) || f.Step == failure.Step && derails(f) })
		}
		if f, i := v.reportOf(failure), slices.IndexFunc(trials, mends); f != nil && i >= 0 {
			f.Message += "; if the case is meant for another kind of UE, add " + trials[i].text
		}
	}
	return nil
}

// reportOf finds the finding against the case that one of the plain run became; nil if it was only a consequence.
func (v *validation) reportOf(found finding.Finding) *finding.Finding {
	i := slices.IndexFunc(v.findings, func(f finding.Finding) bool {
		return f.Step == found.Step && strings.Contains(f.Message, found.Message)
	})
	if i < 0 {
		return nil
	}
	return &v.findings[i]
}

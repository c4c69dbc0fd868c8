package uecontrol

import (
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/config"
)

func TestResetLaysSettingsOverThePhonesOwn(t *testing.T) {
	own := config.Default()
	own.UE.Access = config.WLAN
	for line, want := range map[string]config.Auth{
		"reset": config.AKA, "reset []": config.AKA, "Reset {ue: {auth: digest}}": config.Digest,
		`reset [{"ue":{"auth":"digest"}},{"ue":{"auth":"giba","video":"false"}}]`: config.GIBA,
	} {
		if c, isReset, err := ParseReset(line, own); err != nil || !isReset || c.UE.Auth != want || c.UE.Access != config.WLAN {
			t.Errorf("%s: got %s on %s, %t, %v", line, c.UE.Auth, c.UE.Access, isReset, err)
		}
	}
	for line, want := range map[string]string{
		"reset {ue: {auht: aka}}": `did you mean "auth"`, "reset {ue: {audio-file: x.amr}}": "may not name a file", "reset {": "not valid YAML",
	} {
		if _, _, err := ParseReset(line, own); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", line, err)
		}
	}
	if _, isReset, err := ParseReset("resume", own); isReset || err != nil {
		t.Errorf("an action is taken for a reset: %v", err)
	}
}

func FuzzParseReset(f *testing.F) {
	f.Add(`[{"ue":{"auth":"digest"}},null]`)
	f.Fuzz(func(_ *testing.T, settings string) { _, _, _ = ParseReset(Reset+" "+settings, config.Default()) })
}

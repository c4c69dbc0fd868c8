package scenarios_test

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/imsloop/imsloop/scenarios"
	"github.com/imsloop/imsloop/ss"
	"github.com/imsloop/imsloop/ue"
)

// Each case wants just what one typed action does: the emergency URN, the eCall's type, or the number and the text.
func TestTypedActionsOfADevicePassTheirCases(t *testing.T) {
	onlyError := func(_ *ue.Call, err error) error { return err }
	for _, c := range []struct {
		name, settings string
		act            func(context.Context, *ue.Device) error
	}{
		{"34.229-1/C.22", "location: true", func(ctx context.Context, d *ue.Device) error { return onlyError(d.DialEmergency(ctx)) }},
		{"34.229-1/C.47", "", func(ctx context.Context, d *ue.Device) error { return onlyError(d.ECall(ctx, false)) }},
		{"34.229-1/C.47-automatic", "", func(ctx context.Context, d *ue.Device) error { return onlyError(d.ECall(ctx, true)) }},
		{"34.229-5/A.13", "access: nr, sms-over-ip: true, sms-status-report: true", func(_ context.Context, d *ue.Device) error {
			return d.SendSMS("+12025550102", "hello")
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			tester, device := testerAndDevice(t, c.name, "ue: {"+c.settings+"}")
			err := device.SwitchOn()
			if err == nil {
				_, err = device.Await(ctx, ue.Registered)
			}
			if err == nil {
				err = c.act(ctx, device)
			}
			if err != nil {
				t.Fatal(err)
			}
			if result, err := tester.Wait(ctx); err != nil || result.Verdict != ss.Pass {
				t.Errorf("%v\n%v", err, result)
			}
		})
	}
}

func testerAndDevice(t *testing.T, name, settings string) (*ss.Tester, *ue.Device) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "config.yaml")
	if err := os.WriteFile(file, []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	tester, err := ss.Listen(scenarios.Files(), name, ss.Settings{Config: file, SignallingOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(tester.Close)
	device, err := ue.Start(ue.Options{PCSCF: tester.Addr().String(), Config: file})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(device.Close)
	return tester, device
}

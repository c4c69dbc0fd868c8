package runner_test

import (
	"regexp"
	"slices"
	"testing"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// What TS 34.229-1 Annex A asks of a UE that has each capability, and the case in which that shows.
func TestEachCapabilityDecidesItsRows(t *testing.T) {
	for _, tc := range []struct{ key, name, onTheWire string }{
		{"mtsi", "34.229-1/C.21", `P-Preferred-Service: .*\n`},
		{"audio-tag", "34.229-1/C.11", `;audio\b`},
		{"sms-over-ip", "34.229-1/C.2", `;\+g.3gpp.smsip`},
		{"accesstype-tag", "34.229-1/C.2", `;\+g.3gpp.accesstype="cellular2"`},
		{"cs2ps-srvcc", "34.229-1/C.2", `;\+g.3gpp.cs2ps-srvcc\b`},
		{"cs2ps-srvcc-alerting", "34.229-1/C.21", `Recv-Info: g.3gpp.state-and-event\r\n`},
		{"early-media", "34.229-1/C.21", `P-Early-Media: supported\r\n`},
		{"srvcc-alerting", "34.229-1/C.11", `;\+g.3gpp.srvcc-alerting`},
		{"srvcc-pre-alerting", "34.229-1/C.21", `;\+g.3gpp.ps2cs-srvcc-orig-pre-alerting`},
	} {
		t.Run(tc.key, func(t *testing.T) {
			for _, declared := range []string{"true", "false"} {
				job, sent := newJob(t, tc.name), false
				var err error
				if job.Config, err = config.Parse("f", []byte("ue: {"+tc.key+": "+declared+"}")); err != nil {
					t.Fatal(err)
				}
				wantCleanPass(t, play(t, job))

				pattern := regexp.MustCompile(tc.onTheWire)
				job.Rewrite = func(raw []byte) [][]byte {
					sent = sent || pattern.Match(raw)
					return [][]byte{pattern.ReplaceAll(raw, nil)}
				}
				result := play(t, job)
				named := slices.ContainsFunc(result.Findings, func(f finding.Finding) bool { return f.Fails() && f.Rule.Setting == "ue."+tc.key })
				if want := declared == "true"; sent != want || named != want {
					t.Errorf("with %s, sent is %t, and without it:\n%s", declared, sent, report.Text{}.Case(result))
				}
			}
		})
	}
}

func TestAFindingNamesItsSetting(t *testing.T) {
	for _, tc := range []struct{ name, from, to, rule, setting string }{
		{"34.229-1/C.21", "sip:callee@3gpp.org SIP", "tel:+4930123456 SIP", "header.request-uri", "ue.callee"},
		{"34.229-5/A.2", "3GPP-NR-FDD", "3GPP-E-UTRAN-FDD", "header.p-access-network-info.access-type", "ue.access"},
		{"34.229-1/C.11a", `(?s)^(SIP/2.0 18.*)IEEE-802.11n`, "${1}3GPP-E-UTRAN-FDD", "header.p-access-network-info.access-type", "ue.access"},
		{"34.229-1/C.21a", `(?s)^(INVITE.*)IEEE-802.11n`, "${1}ADSL", "header.p-access-network-info.access-type", "ue.access"},
		{"34.229-1/C.2", ";video", "", "header.contact.video", "ue.video"},
	} {
		job := newJob(t, tc.name)
		job.Rewrite = func(raw []byte) [][]byte { return [][]byte{regexp.MustCompile(tc.from).ReplaceAll(raw, []byte(tc.to))} }
		result := play(t, job)
		if !slices.ContainsFunc(result.Findings, func(f finding.Finding) bool { return f.Fails() && f.Rule.ID == tc.rule && f.Rule.Setting == tc.setting }) {
			t.Errorf("no finding of %s names %s:\n%s", tc.rule, tc.setting, report.Text{}.Case(result))
		}
	}
}

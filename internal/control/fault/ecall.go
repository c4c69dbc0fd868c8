package fault

import (
	"encoding/base64"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

var brokenMSD = []string{"ecall.msd", "header.body.application/emergencycalldata.ecall.msd"}

var eCallFaults = []*Fault{
	{
		Name: "msd-cut-at-zero", Description: "Treats the binary MSD as a C string, so that it ends at its first zero octet.",
		shownBy: brokenMSD,
		message: changeMSD(func(_ *outgoing, data []byte) []byte {
			cut, _ := cutAtZero(data)
			return cut
		}),
	},
	{
		Name: "msd-as-base64", Description: "Sends the MSD in base64, and does not say so.",
		shownBy: brokenMSD,
		message: changeMSD(func(_ *outgoing, data []byte) []byte { return base64.StdEncoding.AppendEncode(nil, data) }),
	},
	{
		Name: "stale-msd", Description: "Answers a request for a new MSD with the old one.",
		shownBy: brokenMSD,
		message: changeMSD(func(o *outgoing, data []byte) []byte {
			if o.Method == sip.Info && o.past.msd != nil {
				return o.past.msd
			}
			return data
		}),
	},
	{
		Name: "no-msd-update", Description: "Confirms a request for a new MSD, and never sends one.",
		withholds: sip.Info,
		message: func(o *outgoing) bool {
			_, found := msdOf(o.Message)
			return found && o.Method == sip.Info && o.send()
		},
	},
	{
		Name: "no-call-info", Description: "Sends the MSD without the Call-Info that points to it.",
		shownBy: []string{"ecall.part", "header.call-info*"},
		message: func(o *outgoing) bool {
			_, found := msdOf(o.Message)
			return found && o.remove("Call-Info")
		},
	},
	{
		Name: "wrong-ecall-urn", Description: "Calls the URN of an automatic eCall for a manual one, and the reverse.",
		shownBy: []string{"ecall.activation", "header.request-uri"},
		message: func(o *outgoing) bool {
			line := strings.NewReplacer(ecall.ManualURN, ecall.AutomaticURN, ecall.AutomaticURN, ecall.ManualURN).Replace(o.StartLine)
			o.edit().StartLine = line
			return o.startsCall() && line != o.StartLine
		},
	},
}

func msdOf(m *sip.Message) (sip.Part, bool) { return m.Part(ecall.MSDType) }

func changeMSD(change func(o *outgoing, data []byte) []byte) func(*outgoing) bool {
	return func(o *outgoing) bool {
		part, found := msdOf(o.Message)
		return found && o.setPart(part, change(o, part.Body))
	}
}

package fault

import (
	"bytes"
	"encoding/hex"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

var wrongResponse = []string{"registration.credentials", "header.authorization.response"}

var registrationFaults = []*Fault{
	{
		Name: "res-cut-at-zero", Description: "Treats the AKA RES as a C string, so that the password ends at its first zero octet.",
		shownBy: wrongResponse, res: cutAtZero,
	},
	{
		Name: "res-as-hex", Description: "Uses the hexadecimal text of the AKA RES as the password, not its octets.",
		shownBy: wrongResponse,
		res:     func(res []byte) ([]byte, bool) { return hex.AppendEncode(nil, res), len(res) > 0 },
	},
	{
		Name: "no-security-verify", Description: "Does not repeat the network's Security-Server in Security-Verify.",
		shownBy: []string{"header.security-verify*"},
		message: func(o *outgoing) bool {
			return (o.Method == sip.Register || o.Method == sip.Invite) && o.remove("Security-Verify")
		},
	},
	{
		Name: "short-security-verify", Description: "Repeats only the mechanism that it chose in Security-Verify, which hides a bidding-down attack.",
		shownBy: []string{"header.security-verify*"},
		message: func(o *outgoing) bool {
			list := o.List("Security-Verify")
			return (o.Method == sip.Register || o.Method == sip.Invite) && len(list) > 1 && o.set("Security-Verify", list[0].Value)
		},
	},
	{
		Name: "no-subscribe", Description: "Never subscribes to its registration state.",
		withholds: sip.Subscribe,
		message: func(o *outgoing) bool {
			return o.Method == sip.Subscribe && o.Get("Event") == "reg" && !o.inDialog() && o.send()
		},
	},
	{
		Name: "ignore-service-route", Description: "Routes a new request to the P-CSCF alone, without the Service-Route.",
		shownBy: []string{"header.route*"},
		message: func(o *outgoing) bool {
			route := o.List("Route")
			return (o.Method == sip.Invite || o.Method == sip.Subscribe) && !o.inDialog() && len(route) > 1 && o.set("Route", route[0].Value)
		},
	},
	{
		Name: "no-sos-parameter", Description: "Registers for an emergency without the sos parameter in its Contact.",
		shownBy: []string{"header.contact*"},
		message: func(o *outgoing) bool {
			return o.Method == sip.Register && o.set("Contact", strings.Replace(o.Get("Contact"), ";sos", "", 1))
		},
	},
}

func cutAtZero(data []byte) ([]byte, bool) {
	before, _, found := bytes.Cut(data, []byte{0})
	return before, found
}

package fault

import (
	"strings"

	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// emergencyFaults are about how a phone calls for help, and says where it is.
var emergencyFaults = []*Fault{
	{
		Name: "emergency-as-number", Description: "Addresses an emergency call to the number 112, not to the service URN.",
		shownBy: []string{"header.request-uri"},
		message: func(o *outgoing) bool {
			if !o.startsCall() || !strings.HasPrefix(o.RequestURIText(), "urn:service:sos") {
				return false
			}
			o.edit().StartLine = "INVITE tel:112;phone-context=ims.invalid SIP/2.0"
			return true
		},
	},
	{
		Name: "no-geolocation", Description: "Sends its location without the Geolocation header that points to it.",
		shownBy: []string{"header.geolocation"},
		message: func(o *outgoing) bool { return o.remove("Geolocation") },
	},
	{
		Name: "no-location-update", Description: "Does not send its location when a response shows that it has reached a PSAP.",
		withholds: sip.Update,
		message:   func(o *outgoing) bool { return o.Method == sip.Update && o.Has("Geolocation") && o.send() },
	},
	{
		Name: "not-anonymous", Description: "Makes an emergency call without a registration, and does not call itself Anonymous.",
		shownBy: []string{"header.from*"},
		message: func(o *outgoing) bool {
			return o.startsCall() && o.set("From", strings.TrimPrefix(o.Get("From"), `"Anonymous" `))
		},
	},
	{
		Name: "test-msd-as-real", Description: "Makes a test eCall whose MSD says that the emergency is real.",
		shownBy: brokenMSD,
		message: changeMSD(func(_ *outgoing, data []byte) []byte {
			set, err := msd.Decode(data)
			if err != nil || !set.Test {
				return data
			}
			set.Test = false
			changed, _ := msd.Encode(set) // what was decoded can be encoded
			return changed
		}),
	},
}

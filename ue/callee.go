package ue

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// withoutSeparators drops what people write into a number to read it better (RFC 3966 5.1.1).
var withoutSeparators = strings.NewReplacer("-", "", ".", "", "(", "", ")", "").Replace

// parseCallee reads a SIP or tel URI, a number, which is local to the home network unless it has a plus, or a dial string.
func (p *Phone) parseCallee(text string) (sip.Uri, error) {
	written, keys, domain := text, withoutSeparators(text), p.agent.Subscriber.Domain
	switch number := strings.TrimPrefix(keys, "+"); {
	case number == "" || strings.Trim(number, "0123456789*#+") != "":
	case strings.ContainsAny(number, "*#"):
		text = message.DialString(keys, domain)
	case strings.Contains(number, "+"):
	case number == keys:
		text = "tel:" + keys + ";phone-context=" + domain
	default:
		text = "tel:" + keys
	}
	uri, err := message.ParseURI(strings.ReplaceAll(text, "#", "%23"))
	if err != nil || uri.Scheme != "sip" && uri.Scheme != "tel" {
		return uri, fmt.Errorf("%q is neither a number nor a sip: or tel: URI", written)
	}
	uri.Headers = nil
	return uri, nil
}

// emergencyService is empty for an action that makes an ordinary call.
func (p *Phone) emergencyService(a user.Action) call.Service {
	switch {
	case a.Verb == user.DialEmergency:
		return call.SOS
	case a.Verb == user.ECall && a.Argument == "automatic":
		return call.AutomaticECall
	case a.Verb == user.ECall && a.Argument == "test":
		return call.TestECall
	case a.Verb == user.ECall:
		return call.ManualECall
	case a.Verb != user.Dial && a.Verb != user.DialVideo:
		return ""
	}
	callee := cmp.Or(a.Argument, p.agent.UE.Callee)
	if service := call.Service(callee); service.IsSOS() {
		return service
	}
	if uri, err := p.parseCallee(callee); err == nil && call.IsEmergencyNumber(p.agent, uri) {
		return call.SOS
	}
	return ""
}

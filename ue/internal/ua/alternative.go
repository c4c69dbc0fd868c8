package ua

import (
	"encoding/xml"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// AlternativeService is what the network asks for in place of a request that it refuses (TS 24.229 7.6).
type AlternativeService struct {
	Type    string // "emergency" or "restoration"
	Actions []string
}

// ReadAlternativeService returns the zero value if the response has none that can be read.
func ReadAlternativeService(m *message.Message) AlternativeService {
	var body struct {
		Type    keyword   `xml:"alternative-service>type"`
		Actions []keyword `xml:"alternative-service>action"`
	}
	if part, _ := m.Part(IMSType); xmlbody.Unmarshal(part.Body, &body) != nil {
		return AlternativeService{}
	}
	service := AlternativeService{Type: body.Type.String()}
	for _, action := range body.Actions {
		service.Actions = append(service.Actions, action.String())
	}
	return service
}

// keyword is the text of an element. Early releases of the schema have an empty child of that name instead.
type keyword struct {
	Text  string                     `xml:",chardata"`
	Child struct{ XMLName xml.Name } `xml:",any"`
}

func (k keyword) String() string { return strings.TrimSpace(k.Text) + k.Child.XMLName.Local }

// Asserts reports whether the P-Asserted-Identity of a response is one of the URIs of a route. Only the network's
// own nodes can assert those, so a far end cannot make the phone register or call for help.
func Asserts(m *message.Message, route []string) bool {
	return slices.ContainsFunc(m.Addresses("P-Asserted-Identity"), func(asserted message.Address) bool {
		return slices.ContainsFunc(route, func(entry string) bool {
			node, err := message.ParseAddress(entry)
			return err == nil && message.SameURI(withoutParams(node.URI), withoutParams(asserted.URI))
		})
	})
}

func withoutParams(uri sip.Uri) sip.Uri {
	uri.UriParams = nil
	return uri
}

// IsFromPCSCF reports whether the P-CSCF itself made a response (TS 24.229 5.1.3.1). If the registrar named no Path,
// the P-CSCF is known by its address.
func (l Link) IsFromPCSCF(m *message.Message) bool {
	if path := l.binding().Path; len(path) > 0 {
		return Asserts(m, path[len(path)-1:])
	}
	return slices.ContainsFunc(m.Addresses("P-Asserted-Identity"), func(asserted message.Address) bool {
		at, literal := message.AddrPort(asserted.URI)
		return literal && at.Addr() == l.Agent.PCSCF.Addr()
	})
}

package vocabulary

import (
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// The ways in which validation breaks the named tests. None asks the code that checks.

func breach(name, value string) []table.Breach { return []table.Breach{{Name: name, Value: value}} }

func altered(s table.Sample) []table.Breach { return breach("", s.Altered) }

func cutShort(s table.Sample) []table.Breach { return breach("cut short", s.Value[:len(s.Value)/2]) }

func replaced(name, old, wrong string) table.Breaker {
	return func(s table.Sample) []table.Breach { return breach(name, strings.ReplaceAll(s.Value, old, wrong)) }
}

func otherAddress(table.Sample) []table.Breach { return breach("another address", "192.0.2.99") }

func protectedPort(s table.Sample) []table.Breach {
	if offered, _ := secagree.Parse(s.Message.Get("Security-Client")); len(offered) > 0 {
		return breach("the protected server port", strconv.Itoa(int(offered[0].PortS)))
	}
	return nil
}

// otherLength has nothing to try over TCP, where the length is what ends the body.
func otherLength(s table.Sample) []table.Breach {
	if s.Transport == network.TCP {
		return nil
	}
	return altered(s)
}

func registrationCallID(s table.Sample) []table.Breach { return callIDOfEarlier(s, sip.Register) }

func previousCallID(s table.Sample) []table.Breach { return callIDOfEarlier(s, s.Message.Method) }

func callIDOfEarlier(s table.Sample, method string) []table.Breach {
	if m := s.Before(func(m *sip.Message) bool { return m.Method == method }); m != nil {
		return breach("that of the "+method+" before", m.CallID())
	}
	return nil
}

// otherSQN changes the first character, which holds bits of the SQN. The last may hold only padding.
func otherSQN(s table.Sample) []table.Breach {
	first := "x"
	if strings.HasPrefix(s.Value, first) {
		first = "y"
	}
	return breach("another SQN", first+s.Value[min(1, len(s.Value)):])
}

func firstSecurityClient(s table.Sample) []table.Breach {
	if m := s.Before(func(m *sip.Message) bool { return m.Method == sip.Register && !m.Has("Security-Verify") }); m != nil {
		return breach("that of the first REGISTER", m.Get("Security-Client"))
	}
	return altered(s)
}

func cutShortOrEarlierMSD(s table.Sample) []table.Breach {
	all := cutShort(s)
	if m := s.Before(func(m *sip.Message) bool { _, has := m.Part(ecall.MSDType); return has }); m != nil {
		part, _ := m.Part(ecall.MSDType)
		all = append(all, breach("the MSD before", string(part.Body))...)
	}
	return all
}

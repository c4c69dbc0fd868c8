package rules

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	capnegPcfg = shall("capneg.pcfg", finding.Read, "RFC 5939 3.6.1",
		"A pcfg cites only transports that a tcap defines.")
	capnegAcfg = shall("capneg.acfg", finding.Read, "RFC 5939 3.6.2",
		"An acfg cites an offered configuration, and the answer's m= line has that configuration's profile.")
	capnegAcfgMissing = shall("capneg.acfg-missing", finding.Read, "RFC 5939 3.6.2",
		"An answer that takes a potential configuration says so in an acfg.")
	answerProfile = shall("offer-answer.profile", finding.Derived, "RFC 5939 3.6.2",
		"An answer has the offered profile, or that of a potential configuration.")
)

func (j *judge) potentialConfigs(m *sdp.Media) {
	for _, c := range m.PotentialConfigs() {
		i := slices.IndexFunc(c.Transports, func(t int) bool {
			_, defined := m.TransportCapability(t)
			return !defined
		})
		if b := j.check(capnegPcfg, c.Line.Number, i < 0); b != nil {
			b.say(about(m, fmt.Sprintf("the pcfg cites transport %d, which no tcap defines", c.Transports[i])))
		}
	}
}

func (j *judge) profile(o, a *sdp.Media) {
	if actual, ok := a.ActualConfig(); ok {
		j.actualConfig(o, a, actual)
		return
	}
	if config, transport, ok := o.ConfigFor(a.Proto); ok && a.Proto != o.Proto {
		j.fail(capnegAcfgMissing, mLine(a)).say(about(a, "the answer takes "+a.Proto+" from a potential configuration, and has no acfg")).
			want(fmt.Sprintf("a=acfg:%d t=%d", config, transport), absent)
	} else if b := j.check(answerProfile, mLine(a), a.Proto == o.Proto); b != nil {
		b.say(about(a, "the answer has a profile that was not offered")).want(o.Proto, a.Proto)
	}
}

func (j *judge) actualConfig(o, a *sdp.Media, actual sdp.Config) {
	offered := slices.ContainsFunc(o.PotentialConfigs(), func(c sdp.Config) bool {
		if len(actual.Transports) == 0 {
			return c.Number == actual.Number && len(c.Transports) == 0
		}
		return c.Number == actual.Number && len(actual.Transports) == 1 && slices.Contains(c.Transports, actual.Transports[0])
	})
	if b := j.check(capnegAcfg, actual.Line.Number, offered); b != nil {
		b.say(about(a, "the acfg cites a configuration that no pcfg of the offer has"))
		return
	}
	proto, defined := o.Proto, true
	if len(actual.Transports) > 0 {
		proto, defined = o.TransportCapability(actual.Transports[0])
	}
	if b := j.check(capnegAcfg, mLine(a), !defined || a.Proto == proto); b != nil {
		b.say(about(a, "the acfg chooses "+proto+", so the m= line must have that profile")).want(proto, a.Proto)
	}
}

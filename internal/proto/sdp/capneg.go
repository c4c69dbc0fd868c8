package sdp

import "strings"

// Config is a pcfg or acfg line (RFC 5939 3.5).
type Config struct {
	Number     int
	Transports []int // the alternatives of its t= list
	Line       Line
}

// PotentialConfigs returns the section's well-formed pcfg lines.
func (m *Media) PotentialConfigs() []Config {
	var configs []Config
	for l := range m.Attributes("pcfg") {
		if c, ok := l.Config(); ok {
			configs = append(configs, c)
		}
	}
	return configs
}

// ActualConfig returns the section's acfg line, if it is well formed.
func (m *Media) ActualConfig() (Config, bool) {
	l, _ := m.Find('a', "acfg")
	return l.Config()
}

// Config reads a pcfg or acfg line, and reports whether its numbers are well formed.
func (l Line) Config() (Config, bool) {
	digits, rest := cutWord(l.Arg())
	c := Config{Line: l}
	c.Number, _ = Number(digits)
	for word := range strings.FieldsSeq(rest) {
		list, ok := strings.CutPrefix(word, "t=")
		if !ok {
			continue
		}
		for alternative := range strings.SplitSeq(list, "|") {
			n, _ := Number(alternative)
			if n == 0 {
				return c, false
			}
			c.Transports = append(c.Transports, n)
		}
	}
	return c, c.Number > 0
}

// TransportCapability returns the protocol that a tcap line of the section or the session gives a number.
func (m *Media) TransportCapability(number int) (string, bool) {
	for _, lines := range [...]Lines{m.Lines, m.session} {
		for l := range lines.Attributes("tcap") {
			digits, rest := cutWord(l.Arg())
			first, ok := Number(digits)
			if protos := strings.Fields(rest); ok && number >= first && number-first < len(protos) {
				return protos[number-first], true
			}
		}
	}
	return "", false
}

// ConfigFor returns the numbers of the most preferred potential configuration that offers a protocol,
// as an answer cites them in "a=acfg:config t=transport".
func (m *Media) ConfigFor(proto string) (config, transport int, ok bool) {
	for _, c := range m.PotentialConfigs() {
		for _, t := range c.Transports {
			if p, _ := m.TransportCapability(t); p == proto && (!ok || c.Number < config) {
				config, transport, ok = c.Number, t, true
			}
		}
	}
	return config, transport, ok
}

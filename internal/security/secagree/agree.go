package secagree

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// withDefaults fills in what an absent parameter means (RFC 3329 Appendix A).
func (m Mechanism) withDefaults() Mechanism {
	m.EAlg, m.Prot, m.Mod = cmp.Or(m.EAlg, Null), cmp.Or(m.Prot, "esp"), cmp.Or(m.Mod, "trans")
	return m
}

// Check says why m is not a complete ipsec-3gpp mechanism for ESP in transport mode, or returns nil.
// Any algorithm name passes, because later releases add more.
func (m Mechanism) Check() error {
	m = m.withDefaults()
	switch {
	case m.Name != IPsec:
		return fmt.Errorf("the mechanism is %s, not %s", m.Name, IPsec)
	case m.Alg == "":
		return errors.New("alg is missing")
	case m.Prot != "esp":
		return fmt.Errorf("prot is %s, not esp", m.Prot)
	case m.Mod != "trans":
		return fmt.Errorf("mod is %s, not trans", m.Mod)
	case m.SPIC == 0 || m.SPIS == 0:
		return errors.New("spi-c or spi-s is missing or zero")
	case m.PortC == 0 || m.PortS == 0:
		return errors.New("port-c or port-s is missing or zero")
	}
	return nil
}

// Choose returns the mechanism with the highest q, or the first of equals, that passes Check and uses one of the
// supported pairs (RFC 3329 2.3.1). Absent parameters are filled with their defaults.
func Choose(list []Mechanism, supported ...Algorithms) (best Mechanism, found bool) {
	for _, m := range list {
		m = m.withDefaults()
		if slices.Contains(supported, m.Algorithms) && m.Check() == nil && (!found || m.preference() > best.preference()) {
			best, found = m, true
		}
	}
	return best, found
}

// Compare returns nil when got repeats want: the same mechanisms in the same order with the same parameter values
// (RFC 3329 2.3.1). An absent parameter equals its default. Otherwise it names the first difference.
func Compare(want, got []Mechanism) error {
	if len(want) != len(got) {
		return fmt.Errorf("the number of mechanisms is %d, not %d", len(got), len(want))
	}
	for i := range want {
		if want[i].sameSpelling(got[i]) {
			continue
		}
		wanted, given := want[i].canonical(), got[i].canonical()
		for j, w := range wanted {
			if g := given[j]; g != w {
				return fmt.Errorf("mechanism %d: %s is %s, not %s", i+1, w.name, cmp.Or(g.value, "absent"), cmp.Or(w.value, "absent"))
			}
		}
	}
	return nil
}

func (m Mechanism) sameSpelling(o Mechanism) bool {
	return m.Name == o.Name && m.Q == o.Q && m.Algorithms == o.Algorithms && m.Prot == o.Prot && m.Mod == o.Mod &&
		m.Endpoint == o.Endpoint && slices.Equal(m.Other, o.Other)
}

// canonical lists everything that tells two mechanisms apart, each value in one spelling.
func (m Mechanism) canonical() []param {
	if m.Q != "" {
		m.Q = strconv.FormatFloat(float64(m.preference())/1000, 'f', -1, 64)
	}
	known := m.withDefaults().params()
	other := strings.Join(slices.Sorted(slices.Values(m.Other)), ";")
	return slices.Concat([]param{{"the name", m.Name}}, known[:], []param{{"the rest", other}})
}

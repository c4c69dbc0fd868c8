package offer

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// evsConfig is one of the EVS configurations of GSMA IR.92 2.4.3.3.
type evsConfig int

const (
	a1 evsConfig = iota
	a2
	b0
	b1
	b2
	noConfig evsConfig = -1
)

var evsConfigs = [...]struct {
	name, br, bw string
	companion    evsConfig    // what an offer led by this one also carries
	answers      [5]evsConfig // to an offer led by this one, by the answerer's own configuration
	limitsIO     bool         // an answer with it limits the AMR-WB IO modes
}{
	a1: {"A1", "5.9-13.2", "nb-swb", noConfig, [...]evsConfig{a1, a1, a1, a1, a1}, true},
	a2: {"A2", "5.9-24.4", "nb-swb", noConfig, [...]evsConfig{a1, a2, a1, a1, a2}, false},
	b0: {"B0", "13.2", "swb", a1, [...]evsConfig{b0, b0, b0, b0, b0}, true},
	b1: {"B1", "9.6-13.2", "swb", a1, [...]evsConfig{a1, a1, b1, b1, b1}, true},
	b2: {"B2", "9.6-24.4", "swb", a2, [...]evsConfig{a1, a2, b1, b1, b2}, false},
}

// The values of br and bw, in rising order (TS 26.445 A.3.1).
var (
	evsBitRates   = []string{"5.9", "7.2", "8", "9.6", "13.2", "16.4", "24.4", "32", "48", "64", "96", "128"}
	evsBandwidths = []string{"nb", "wb", "swb", "fb"}
)

func evsNamed(name string) evsConfig {
	for c := range evsConfigs {
		if strings.EqualFold(evsConfigs[c].name, name) {
			return evsConfig(c)
		}
	}
	return a1
}

// evsConfigOf matches on the exact br and bw.
func evsConfigOf(f sdp.Format) evsConfig {
	br, bw := f.Params.Or("br", ""), f.Params.Or("bw", "")
	for c := range evsConfigs {
		if evsConfigs[c].br == br && evsConfigs[c].bw == bw {
			return evsConfig(c)
		}
	}
	return noConfig
}

func (c evsConfig) params(more ...sdp.Param) sdp.Params {
	return append(sdp.Params{{Name: "br", Value: evsConfigs[c].br}, {Name: "bw", Value: evsConfigs[c].bw}}, more...)
}

func offeredEVS(name string) []evsConfig {
	c := evsNamed(name)
	if companion := evsConfigs[c].companion; companion != noConfig {
		return []evsConfig{c, companion}
	}
	return []evsConfig{c}
}

// fitsIn reports whether an offered payload type allows all of a configuration.
func (c evsConfig) fitsIn(f sdp.Format) bool {
	return len(only(f.Params, "br-send", "br-recv", "bw-send", "bw-recv")) == 0 &&
		covers(evsBitRates, f.Params.Or("br", "5.9-128"), evsConfigs[c].br) &&
		covers(evsBandwidths, f.Params.Or("bw", "nb-fb"), evsConfigs[c].bw)
}

// covers compares two ranges, such as "nb-swb", on a scale.
func covers(scale []string, outer, inner string) bool {
	ends := func(span string) (low, high int) {
		from, to, isRange := strings.Cut(span, "-")
		if !isRange {
			to = from
		}
		return slices.Index(scale, from), slices.Index(scale, to)
	}
	outerLow, outerHigh := ends(outer)
	innerLow, innerHigh := ends(inner)
	return outerLow >= 0 && outerLow <= innerLow && innerHigh <= outerHigh
}

// answerEVS looks the answer up in the table, and puts it on a payload type that allows it.
// An offer that leaves no room for that is taken as it stands.
func answerEVS(offered []sdp.Format, own string) sdp.Format {
	want := evsNamed(own)
	if first := evsConfigOf(offered[0]); first != noConfig {
		want = evsConfigs[first].answers[want]
	}
	i := slices.IndexFunc(offered, func(f sdp.Format) bool { return evsConfigOf(f) == want })
	if i < 0 {
		i = slices.IndexFunc(offered, want.fitsIn)
	}
	f := offered[max(i, 0)]
	params := want.params()
	if i < 0 {
		want, params = evsConfigOf(f), mirroredRanges(f.Params)
	}
	if _, given := f.Params.Get("mode-set"); !given && want != noConfig && evsConfigs[want].limitsIO {
		params = append(params, sdp.Param{Name: "mode-set", Value: "0,1,2"})
	}
	repeated := only(f.Params, "mode-set", "ch-aw-recv", "hf-only", "evs-mode-switch", "dtx", "cmr")
	f.Params = slices.Concat(params, repeated, sdp.Params{maxRed})
	return f
}

// mirroredRanges repeats the offered bit rates and bandwidths: what the peer sends is what we receive.
func mirroredRanges(offered sdp.Params) sdp.Params {
	params := only(offered, "br", "bw", "br-send", "br-recv", "bw-send", "bw-recv")
	for i, p := range params {
		if name, ok := strings.CutSuffix(p.Name, "-send"); ok {
			params[i].Name = name + "-recv"
		} else if name, ok := strings.CutSuffix(p.Name, "-recv"); ok {
			params[i].Name = name + "-send"
		}
	}
	return params
}

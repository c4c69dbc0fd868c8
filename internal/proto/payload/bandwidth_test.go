package payload_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

func format(codec sdp.Codec, fmtp string) sdp.Format {
	f := sdp.Format{Codec: codec}
	for _, p := range strings.Fields(fmtp) {
		name, value, _ := strings.Cut(p, "=")
		f.Params = append(f.Params, sdp.Param{Name: name, Value: value})
	}
	return f
}

// The figures are those of TS 26.114 Tables 6.7 to 6.9 for IPv4. IPv6 adds 8.
func TestAS(t *testing.T) {
	check := func(codec sdp.Codec, fmtp string, want int) {
		t.Helper()
		if v4, v6 := payload.AS(format(codec, fmtp), false), payload.AS(format(codec, fmtp), true); v4 != want || v6 != want+8 {
			t.Errorf("%s %s: %d and %d, want %d and %d", codec, fmtp, v4, v6, want, want+8)
		}
	}
	for _, row := range []struct {
		codec sdp.Codec
		fmtp  string
		want  []int
	}{
		{sdp.AMR, "", []int{22, 22, 23, 24, 24, 25, 27, 29}},
		{sdp.AMR, "octet-align=1", []int{22, 22, 23, 24, 25, 25, 28, 30}},
		{sdp.AMRWB, "", []int{24, 26, 30, 31, 33, 35, 37, 40, 41}},
		{sdp.AMRWB, "octet-align=1", []int{24, 26, 30, 32, 33, 36, 37, 40, 41}},
	} {
		for mode, want := range row.want {
			check(row.codec, row.fmtp+" mode-set=0,"+strconv.Itoa(mode), want)
		}
		check(row.codec, row.fmtp, row.want[len(row.want)-1])
	}
	for br, want := range map[string]int{"5.9": 25, "7.2": 24, "8": 25, "9.6": 27, "13.2": 30, "16.4": 34, "24.4": 42, "32": 49, "48": 65, "64": 81, "96": 113, "128": 145} {
		check(sdp.EVS, "mode-set=0 br="+br, want)
	}
	check(sdp.EVS, "br=5.9-13.2 bw=nb-swb", 41) // for AMR-WB IO
	check(sdp.EVS, "br=5.9-13.2 bw=nb-swb mode-set=0,1,2", 30)
	check(sdp.EVS, "bw=nb", 42)
	check(sdp.EVS, "bw=nb-swb", 145)
}

func TestEVSRatesFollowTheDirection(t *testing.T) {
	s := sdp.Stream{
		Local:  sdp.End{Format: format(sdp.EVS, "br-send=7.2-16.4 br-recv=32 mode-set=1")},
		Remote: sdp.End{Format: format(sdp.EVS, "br=5.9-48 bw=swb")},
	}
	const io1 = 1 << (evs.IO + 1)
	if got, want := payload.EVSRates(s), evs.BitRates("9.6-16.4")|io1; got != want {
		t.Errorf("we send %#x, want %#x", got, want)
	}
	if got, want := payload.EVSRates(s.Reverse()), evs.BitRates("32")|io1; got != want {
		t.Errorf("the peer sends %#x, want %#x", got, want)
	}
}

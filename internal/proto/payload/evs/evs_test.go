package evs

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
)

func zeros(n int) string { return strings.Repeat("\x00", n) }

func TestFraming(t *testing.T) {
	for _, tc := range []struct {
		format  Format
		payload Payload
		want    string
	}{
		{Format{}, Payload{true, NoRequest, []FrameType{4}}, zeros(33)},
		{Format{HeaderFull: true}, Payload{false, NoRequest, []FrameType{4}}, "\x04" + zeros(33)},
		{Format{}, Payload{false, NoRequest, []FrameType{4, 4}}, "\x44\x04" + zeros(66)},
		// 20 bytes would be taken for compact 8 kbit/s, so one is added, unless size says nothing.
		{Format{}, Payload{false, 0xb4, []FrameType{1}}, "\xb4\x01" + zeros(19)},
		{Format{Only: true}, Payload{false, 0xb4, []FrameType{1}}, "\xb4\x01" + zeros(18)},
	} {
		got := tc.format.Append(nil, tc.payload.Request, tc.payload.Frames[0], len(tc.payload.Frames))
		var read Payload
		err := tc.format.Scan([]byte(tc.want), &read)
		if diff := cmp.Diff(tc.payload, read); string(got) != tc.want || err != nil || diff != "" || !IsFiller(got, read) {
			t.Errorf("got %x, want %x; reading it: %v\n%s", got, tc.want, err, diff)
		}
	}
}

// A frame of 6.6 kbit/s has 132 bits. Here its first, second and last are set.
func TestIOFraming(t *testing.T) {
	frame, silence := amr.Frame{Data: []byte("\xc0" + zeros(15) + "\x10")}, amr.Frame{Type: 9, Data: []byte("12345")}
	for _, tc := range []struct {
		format  Format
		request Request
		frames  []amr.Frame
		want    string
	}{
		{Format{}, NoRequest, []amr.Frame{frame}, "\xf0" + zeros(15) + "\x06"},
		{Format{HeaderFull: true}, NoRequest, []amr.Frame{frame}, "\xff\x30" + string(frame.Data)},
		{Format{}, 0x91, []amr.Frame{frame, silence}, "\x91\x70\x39" + string(frame.Data) + "12345"},
		{Format{}, NoRequest, []amr.Frame{silence}, "\xff\x3912345"},
	} {
		var read Payload
		got := tc.format.AppendIO(nil, tc.request, tc.frames)
		if err := tc.format.Scan(got, &read); string(got) != tc.want || err != nil || read.Request != tc.request {
			t.Fatalf("got %x, want %x; read as %+v, %v", got, tc.want, read, err)
		}
		if diff := cmp.Diff(tc.frames, IOFrames(got, read)); diff != "" {
			t.Errorf("%x (-sent +read):\n%s", got, diff)
		}
	}
}

func TestEveryIOModeIsReadBack(t *testing.T) {
	for mode := range amr.Wide.SID() {
		for n := range 50 {
			var read Payload
			frames := slices.Repeat([]amr.Frame{amr.Low.Frame(amr.Wide, mode, n)}, 1+n%2*(n%12))
			got := Format{}.AppendIO(nil, NoRequest, frames)
			if err := (Format{}).Scan(got, &read); err != nil || !cmp.Equal(frames, IOFrames(got, read)) {
				t.Fatalf("mode %d, frame %d: %x, %v", mode, n, got, err)
			}
		}
	}
}

func TestRequestsNameTheWidestBandwidth(t *testing.T) {
	for _, tc := range []struct {
		t    FrameType
		bw   string
		want Request
	}{{4, "nb-swb", 0xb4}, {1, "nb-swb", 0xa1}, {Lowest, "nb", 0x80}, {6, "", 0xc6}, {1, "swb", NoRequest}, {IO + 2, "swb", 0x92}} {
		if got, ok := RequestFor(tc.t, tc.bw); got != tc.want || ok != (tc.want != NoRequest) {
			t.Errorf("%+v: got %#x, %t", tc, got, ok)
		}
	}
}

func TestSilenceOnReceipt(t *testing.T) {
	for payload, want := range map[string]FrameType{"123456": SID, "1234567": Lowest, "\xff\x3912345": ioSID, "\x0f": NoData} {
		var p Payload
		if err := (Format{}).Scan([]byte(payload), &p); err != nil || !slices.Equal(p.Frames, []FrameType{want}) {
			t.Errorf("%x: %v, %v; want type %d", payload, p.Frames, err, want)
		}
	}
}

func TestBadPayloads(t *testing.T) {
	for _, payload := range []string{"", "\xff", "\x0d", "\x04" + zeros(30), "\x04" + zeros(33) + "x", strings.Repeat("\x4f", 70)} {
		if (Format{}).Scan([]byte(payload), new(Payload)) == nil {
			t.Errorf("%x was accepted", payload)
		}
	}
}

func TestEveryRateIsReadBack(t *testing.T) {
	for rate := Lowest + 1; rate <= Highest; rate++ {
		for count := 1; count <= 12; count++ {
			var p Payload
			err := Format{}.Scan(Format{}.Append(nil, 0xb4, rate, count), &p)
			if err != nil || p.Request != 0xb4 || !slices.Equal(p.Frames, slices.Repeat([]FrameType{rate}, count)) {
				t.Errorf("%d frames of type %#x: %+v, %v", count, rate, p, err)
			}
		}
	}
}

// The codes are as tshark names them (tshark -G values, evs.cmr). A rate of 0 is a code that is not used.
func TestRequests(t *testing.T) {
	for request, want := range map[Request]int{
		0x80: 8000, 0x86: 24400, 0x87: 0, // NB
		0x90: 6600, 0x98: 23850, 0x99: 0, // AMR-WB IO
		0xa1: 7200, 0xab: 128000, 0xac: 0, // WB
		0xb0: 0, 0xb2: 0, 0xb3: 9600, // SWB
		0xc4: 0, 0xc5: 16400, // FB
		0xd0: 13200, 0xe7: 13200, 0xe8: 0, // channel-aware
		0xf0: 0, NoRequest: 0,
	} {
		if ceiling, ok := request.Ceiling(); ok != (want > 0) || ok && ceiling.Rate() != want {
			t.Errorf("%#x gives frame type %#x, %t; want %d bit/s", request, ceiling, ok, want)
		}
	}
}

func FuzzScan(f *testing.F) {
	f.Add([]byte("\xff\x72\x0f"+zeros(32)), false)
	f.Add([]byte(zeros(33)), true)
	f.Fuzz(func(t *testing.T, data []byte, only bool) {
		var p Payload
		if (Format{Only: only}).Scan(data, &p) != nil {
			return
		}
		size := 0
		for _, frame := range p.Frames {
			size += frame.bytes()
		}
		if len(p.Frames) == 0 || size > len(data) || len(IOFrames(data, p)) != len(p.Frames) {
			t.Errorf("%d bytes are read as %+v", len(data), p)
		}
	})
}

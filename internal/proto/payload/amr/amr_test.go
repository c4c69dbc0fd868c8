package amr

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func ones(band Band, t FrameType) Frame {
	return Frame{Type: t, Data: bitsAt(bytes.Repeat([]byte{0xff}, 61), 0, band.bits(t))}
}

// The layouts are the examples of RFC 4867 4.3.5.1, 4.3.5.2 and 4.4.5.1, with every speech bit set.
func TestExamples(t *testing.T) {
	ff := func(n int) string { return strings.Repeat("\xff", n) }
	for _, tc := range []struct {
		format  Format
		payload Payload
		want    string
	}{
		{Format{Narrow, false}, Payload{Request: NoRequest, Frames: []Frame{ones(Narrow, 4)}}, "\xf2\x7f" + ff(17) + "\xfc"},
		{
			Format{Wide, false}, Payload{Request: 1, Frames: []Frame{ones(Wide, 0), ones(Wide, 9), {Type: NoData}, ones(Wide, 1)}},
			"\x18\x73\xfc\x3f" + ff(43) + "\x80",
		},
		{Format{Narrow, true}, Payload{Request: 6, Frames: []Frame{ones(Narrow, 5), ones(Narrow, 5)}}, "\x60\xac\x2c" + ff(19) + "\xfe" + ff(19) + "\xfe"},
	} {
		if got := tc.format.Append(nil, tc.payload.Request, tc.payload.Frames); string(got) != tc.want {
			t.Errorf("%s:\n got %x\nwant %x", tc.format, got, tc.want)
		}
		got, err := tc.format.Parse([]byte(tc.want))
		if diff := cmp.Diff(tc.payload, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", tc.format, err, diff)
		}
	}
}

func formats() []Format {
	return []Format{{Narrow, false}, {Narrow, true}, {Wide, false}, {Wide, true}}
}

func TestEveryModeSurvivesPackingAndTheFile(t *testing.T) {
	for _, format := range formats() {
		var frames []Frame
		for mode := range format.Band.SID() {
			frame := High.Frame(format.Band, mode, 77)
			if size := len(format.Append(nil, NoRequest, []Frame{frame, frame})); frame.Type != mode || size != format.Size(mode, 2) {
				t.Errorf("%s mode %d: the clip has type %d, and two frames take %d bytes", format, mode, frame.Type, size)
			}
			frames = append(frames, frame)
		}
		payload, err := format.Parse(format.Append(nil, NoRequest, frames))
		if err != nil {
			t.Fatal(err)
		}
		file, err := ParseFile(File{format.Band, payload.Frames}.Bytes())
		if diff := cmp.Diff(File{format.Band, frames}, file); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", format, err, diff)
		}
	}
}

func TestBadPayloads(t *testing.T) {
	for payload, want := range map[string]string{
		"":                                  "ends inside",
		"\xf0\xfc":                          "ends inside",
		"\xf0\x4c":                          "frame type 9 does not exist in AMR",
		"\xf0\x3c\x00":                      "3 bytes where the table of contents calls for 33",
		"\xf0" + strings.Repeat("\xfc", 70): "more than 64 frames",
	} {
		if _, err := (Format{Narrow, true}).Parse([]byte(payload)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%x: got %v, want %q", payload, err, want)
		}
	}
}

func FuzzPayload(f *testing.F) {
	for _, format := range formats() {
		f.Add(format.Append(nil, 2, []Frame{Low.Frame(format.Band, 3, 0), {Type: NoData}}))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, format := range formats() {
			payload, err := format.Parse(data)
			if err != nil {
				continue
			}
			again, err := format.Parse(format.Append(nil, payload.Request, payload.Frames))
			if diff := cmp.Diff(payload.Frames, again.Frames); err != nil || diff != "" {
				t.Errorf("%s: %v\n%s", format, err, diff)
			}
		}
	})
}

func FuzzFile(f *testing.F) {
	f.Add(lowNarrow[:32])
	f.Add(lowWide[:27])
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := ParseFile(data); err == nil && len(file.Bytes()) != len(data) {
			t.Errorf("%d bytes are written back as %d", len(data), len(file.Bytes()))
		}
	})
}

package textfile

import (
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"plain":              "a: é\nb\n",
		"BOM and CRLF":       "\xef\xbb\xbfa: é\r\nb\r\n",
		"CR":                 "a: é\rb\r",
		"UTF-16LE":           "\xff\xfea\x00:\x00 \x00\xe9\x00\r\x00\n\x00b\x00\n\x00",
		"UTF-16BE":           "\xfe\xff\x00a\x00:\x00 \x00\xe9\x00\n\x00b\x00\n",
		"UTF-16LE, unmarked": "a\x00:\x00 \x00\xe9\x00\n\x00b\x00\n\x00",
		"UTF-16BE, unmarked": "\x00a\x00:\x00 \x00\xe9\x00\n\x00b\x00\n",
	} {
		if got, err := Decode("f", []byte(data)); err != nil || got != "a: é\nb\n" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for data, want := range map[string]string{
		"a\nb: \xe9\n":                 "f:2: byte 0xe9 is not UTF-8; save the file as UTF-8 text",
		"PK\x03\x04":                   "f:1: not a text file: it holds the control character 0x03",
		"\xff\xfea\x00b":               "f: not text, or UTF-16 that is cut short; save it as UTF-8",
		"\xff\xfe\x00\x00":             "f: saved as UTF-32; save it as UTF-8",
		strings.Repeat("a", MaxSize+1): "f: larger than the limit of 1 MiB",
	} {
		if _, err := Decode("f", []byte(data)); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReadNamesTheFileOnce(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "missing")} {
		if _, err := ReadBytes(path); err == nil || strings.Count(err.Error(), path) != 1 {
			t.Errorf("ReadBytes(%s): %v", path, err)
		}
	}
}

func TestErrorIsSafeToPrint(t *testing.T) {
	if got, want := Errorf("f", 3, "key %s", "\x1b[2J").Error(), `f:3: key \x1b[2J`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00"))
	f.Add([]byte("a\r\n\x1b\xe9"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, _ := Decode("f", data); !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Errorf("Decode gave %q", text)
		}
	})
}

func TestParseHex(t *testing.T) {
	for text, want := range map[string]string{
		"0a1B":       "\x0a\x1b",
		" 0A 1B\r\n": "\x0a\x1b",
		"0a:1b":      "\x0a\x1b",
		"0x0a, 0X1b": "\x0a\x1b",
		"0a\u00a01b": "\x0a\x1b",
		"0a 1O":      "digit 4 is not hexadecimal",
		"0a1":        "an odd number of hexadecimal digits (3)",
		"0xa, 0xb":   "each 0x must be followed by whole octets of two digits",
	} {
		got, err := ParseHex(text)
		if err != nil {
			got = []byte(err.Error())
		}
		if string(got) != want {
			t.Errorf("ParseHex(%q) = %q, want %q", text, got, want)
		}
	}
}

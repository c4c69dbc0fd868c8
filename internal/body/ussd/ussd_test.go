package ussd

import (
	"strings"
	"testing"
)

const menu = `<?xml version="1.0" encoding="UTF-8"?>
<ussd-data><language>en</language><ussd-string>
 1 Balance &amp; bills
2 <![CDATA[<more>]]> </ussd-string><anyExt><UnstructuredSS-Request/></anyExt></ussd-data>`

func TestParse(t *testing.T) {
	for body, want := range map[string]Data{
		menu: {Language: "en", Text: "1 Balance & bills\n2 <more>"},
		"<ussd-data><error-code>1</error-code></ussd-data>": {ErrorCode: "1"},
	} {
		if got, err := Parse([]byte(body)); got != want || err != nil {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	for body, want := range map[string]string{
		"<ussd-data/>":                     "neither",
		"<ussd/>":                          "root element",
		"<ussd-data><ussd-string>":         "EOF",
		menu + strings.Repeat(" ", 64<<10): "limit of 64 KiB",
	} {
		if _, err := Parse([]byte(body)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(menu))
	f.Fuzz(func(t *testing.T, body []byte) {
		if d, err := Parse(body); err == nil && len(body) < 4096 {
			if again, err := Parse(d.Bytes()); err != nil || again != d {
				t.Errorf("%+v came back as %+v, %v", d, again, err)
			}
		}
	})
}

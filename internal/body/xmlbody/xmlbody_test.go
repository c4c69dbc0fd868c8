package xmlbody

import (
	"encoding/xml"
	"strings"
	"testing"
)

var root = xml.Name{Space: "n", Local: "a"}

func TestNamespacesAndEscapes(t *testing.T) {
	const text = `"<&>`
	e, err := Parse([]byte("\ufeff"+`<p:a xmlns:p="n" p:x="no" x="`+Escape(text)+`"><p:b/><b/></p:a>`+"\r\n"), root)
	if err != nil || e.Attr("x") != text || len(e.Named("b")) != 1 {
		t.Errorf("got %+v, %v", e, err)
	}
}

func TestADocumentAtBothLimitsIsRead(t *testing.T) {
	deep := strings.Repeat("<a>", maxDepth) + strings.Repeat("</a>", maxDepth)
	if err := CheckForm([]byte(deep + strings.Repeat(" ", maxSize-len(deep)))); err != nil {
		t.Error(err)
	}
}

func TestParseRefuses(t *testing.T) {
	for body, want := range map[string]string{
		``:                 "0 root elements",
		`<a/><a/>`:         "2 root elements",
		`<a/>x`:            "text outside",
		`<A xmlns="n"/>`:   `root element is "A"`,
		`<a/>`:             `namespace is ""`,
		`<a xmlns="n"><b>`: "syntax error on line 1",
		`<a>&custom;</a>`:  "entity",
		`<?xml version="1.0" encoding="latin1"?><a/>`: "only UTF-8",
		strings.Repeat("<a>", maxDepth+1):             "limit of 32 levels",
		strings.Repeat(" ", maxSize+1):                "limit of 64 KiB",
	} {
		if _, err := Parse([]byte(body), root); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50s: got %v, want %s", body, err, want)
		}
	}
}

func TestUnmarshalKeepsToTheLimits(t *testing.T) {
	for want, inside := range map[string]string{
		"": "", "64 KiB": strings.Repeat(" ", 64<<10), "32 levels": strings.Repeat("<c>", 32) + strings.Repeat("</c>", 32),
	} {
		var got struct {
			B string `xml:"b"`
		}
		err := Unmarshal([]byte("<a><b>text</b>"+inside+"</a>"), &got)
		if want == "" && (err != nil || got.B != "text") || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %q and %v, want the limit %q", got.B, err, want)
		}
	}
}

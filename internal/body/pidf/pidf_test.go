package pidf

import (
	"encoding/xml"
	"strings"
	"testing"
	"time"
)

func TestBuild(t *testing.T) {
	var got struct {
		Entity   string `xml:"entity,attr"`
		Position string `xml:"tuple>status>geopriv>location-info>Point>pos"`
		Time     string `xml:"tuple>timestamp"`
	}
	err := xml.Unmarshal(Build(`sip:a&"b@c`, -34.407, 150.88001, time.Unix(86400, 0)), &got)
	if err != nil || got.Entity != `sip:a&"b@c` || got.Position != "-34.407 150.88001" || got.Time != "1970-01-02T00:00:00Z" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestCheck(t *testing.T) {
	good := string(Build("sip:a@b", 1, 2, time.Unix(0, 0)))
	if err := Check([]byte(strings.ReplaceAll(good, "tuple", "device"))); err != nil {
		t.Error(err)
	}
	for _, c := range []struct{ old, with, want string }{
		{"gp:geopriv", "geopriv", "no geopriv element"},
		{"<gp:usage-rules/>", "", "geopriv 1 has 0 usage-rules"},
		{"<gp:usage-rules/>", "<gp:usage-rules/><gp:location-info/>", "geopriv 1 has 2 location-info"},
		{"</status>", "<gp:geopriv/></status>", "geopriv 2 has 0 location-info"},
		{"</presence>", "", "syntax error"},
	} {
		if err := Check([]byte(strings.ReplaceAll(good, c.old, c.with))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func FuzzBuildAndCheck(f *testing.F) {
	f.Add(string(Build("sip:a@b", 1, 2, time.Unix(0, 0))))
	f.Fuzz(func(t *testing.T, text string) {
		if Check([]byte(text)) == nil && !strings.Contains(text, "usage-rules") {
			t.Error("accepted without usage-rules")
		}
		if err := Check(Build(text, 1, 2, time.Unix(0, 0))); err != nil && len(text) < 4096 {
			t.Errorf("the entity broke the document: %v", err)
		}
	})
}

package ecall

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func block(content string) string {
	return strings.ReplaceAll(`<?xml version="1.0" encoding="UTF-8"?>
<EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">
  `+content+"\n</EmergencyCallData.Control>\n", "\n", "\r\n")
}

var blocks = map[string]Control{
	`<ack ref="a&amp;b@ue" received="true"/>`:            Acknowledge("a&b@ue", true),
	`<request action="send-data" datatype="eCall.MSD"/>`: RequestMSD(),
	`<ack ref="r@ss">
    <actionResult action="send-data" success="false" reason="unable"/>
  </ack>`: Refuse("r@ss", SendData, Unable),
	`<capabilities>
    <request action="send-data" supported-values="eCall.MSD"/>
  </capabilities>`: {Capabilities: []Request{{Action: SendData, SupportedValues: MSDDatatype}}},
}

func TestWriteAndRead(t *testing.T) {
	for content, control := range blocks {
		if diff := cmp.Diff(block(content), string(control.Bytes())); diff != "" {
			t.Error(diff)
		}
		if got, err := ParseControl([]byte(block(content))); err != nil || !cmp.Equal(got, control) {
			t.Errorf("%s: got %+v, %v", content, got, err)
		}
	}
}

func TestMeaning(t *testing.T) {
	c, err := ParseControl([]byte(block(`<new/><ack ref="a" received="1" x="y"/><ack ref="b" received="0"/><ack ref="c"/>` +
		`<request action="send-data" datatype="eCall.MSD"/><request action="send-data" datatype="VEDS"/>`)))
	if err != nil {
		t.Fatal(err)
	}
	if !c.Confirms("a") || c.Confirms("b") || c.Confirms("c") || c.Confirms("d") || !c.Requests[0].AsksForMSD() || c.Requests[1].AsksForMSD() {
		t.Errorf("misread: %+v", c)
	}
}

func TestParseRefuses(t *testing.T) {
	for body, want := range map[string]string{
		block(`<ack received="true"/>`):                                        "ack has no ref",
		block(`<ack ref="a" received="yes"/>`):                                 `received of ack is "yes"`,
		block(`<request action="send-data"/>`):                                 "a datatype",
		block(`<ack ref="a"><actionResult action="x" success="false"/></ack>`): "a reason",
		strings.ReplaceAll(block(""), ".Control", ".control"):                  `root element is "EmergencyCallData.control"`,
	} {
		if _, err := ParseControl([]byte(body)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzParseControl(f *testing.F) {
	for content := range blocks {
		f.Add([]byte(block(content)))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		if c, err := ParseControl(body); err == nil && len(body) < 4096 {
			if again, err := ParseControl(c.Bytes()); err != nil || !cmp.Equal(c, again) {
				t.Errorf("%+v came back as %+v, %v", c, again, err)
			}
		}
	})
}

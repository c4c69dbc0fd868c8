package sip_test

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"strings"
	"testing"

	sipgo "github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

func TestAResponseEchoesItsRequest(t *testing.T) {
	request := parse(t, "BYE sip:b SIP/2.0\nv: SIP/2.0/UDP a\nVia: SIP/2.0/UDP p\nt: <sip:b>\nf: <sip:a>;tag=1\ni: id\nCSeq: 2 BYE\nX: y\n\n")
	got := sip.NewResponse(request, 481, "").SetToTag("2").SetToTag("3").SetBody("text/plain", []byte("hi")).Bytes()
	want := "SIP/2.0 481 Call/Transaction Does Not Exist\nVia: SIP/2.0/UDP a\nVia: SIP/2.0/UDP p\nFrom: <sip:a>;tag=1\n" +
		"To: <sip:b>;tag=2\nCall-ID: id\nCSeq: 2 BYE\nContent-Type: text/plain\nContent-Length: 2\n\nhi"
	equal(t, "response", string(got), strings.ReplaceAll(want, "\n", "\r\n"))
	if _, err := sipgo.ParseMessage(got); err != nil {
		t.Errorf("sipgo: %v", err)
	}
}

func TestALineBreakAddsNoHeader(t *testing.T) {
	m, err := sip.NewRequest(sip.Options, "sip:b").Add("Subject", "a\r\nEvil: 1\n\nbody").Add("X\r\nY", "z").Message()
	if err != nil || len(m.Headers) != 3 || m.Has("Evil") || m.Has("Y") || len(m.Tail) > 0 {
		t.Errorf("%q, %v", m, err)
	}
}

func TestEditing(t *testing.T) {
	m := parse(t, "BYE sip:b SIP/2.0\nAa: 1\nRoute: x\nl: 2\nroute: y\nB: 2\n\nhi")
	b := sip.Edit(m).Set("Route", "z").Remove("aa").Prepend("Via", "v")
	equal(t, "absent length", string(b.ForceContentLength("").Bytes()), "BYE sip:b SIP/2.0\r\nVia: v\r\nRoute: z\r\nReferred-By: 2\r\n\r\nhi")
	equal(t, "wrong length", bytes.Contains(b.ForceContentLength("9").Bytes(), []byte("Content-Length: 9\r\n")), true)
	equal(t, "the original", len(m.All("Route")), 2)
}

func TestMultipartKeepsEveryOctet(t *testing.T) {
	every := []byte("\r\n--b\r\n--b--\r\n")
	for octet := range 256 {
		every = append(every, byte(octet))
	}
	bodies := [][]byte{append(every, '\r'), []byte("v=0\r\n")}
	contentType, body := sip.Multipart("b", sip.Part{Type: "a/b", ContentID: "x y@z", Body: bodies[0]}, sip.Part{Type: sip.SDPType, Body: bodies[1]})

	_, params, _ := mime.ParseMediaType(contentType)
	outside := multipart.NewReader(bytes.NewReader(body), params["boundary"])
	m, _ := sip.NewRequest(sip.Info, "sip:b").SetBody(contentType, body).Message()
	parts, err := m.ReadParts()
	if err != nil || len(parts) != 2 {
		t.Fatalf("%d parts, %v", len(parts), err)
	}
	for i, want := range bodies {
		p, err := outside.NextRawPart()
		if err != nil {
			t.Fatal(err)
		}
		got, _ := io.ReadAll(p)
		equal(t, "as mime/multipart reads it", got, want)
		equal(t, "as we read it", parts[i].Body, want)
	}
	named, _ := m.PartByCID("<CID:x%20y@z>")
	equal(t, "cid", named.Type, "a/b")
}

func TestNestedAndEndlessParts(t *testing.T) {
	innerType, inner := sip.Multipart("inner", sip.Part{Type: sip.SDPType, Body: []byte("v=0")})
	m, _ := sip.NewRequest(sip.Info, "sip:b").SetBody(sip.Multipart("outer", sip.Part{Type: innerType, Body: inner})).Message()
	p, _ := m.SDP()
	equal(t, "nested", m.LineText(p.Line), "v=0")

	m, _ = sip.NewRequest(sip.Info, "sip:b").SetBody(sip.Multipart("b", make([]sip.Part, sip.MaxParts+1)...)).Message()
	if parts, err := m.ReadParts(); len(parts) != sip.MaxParts || !errors.Is(err, sip.ErrLimit) {
		t.Errorf("%d parts, %v", len(parts), err)
	}
}

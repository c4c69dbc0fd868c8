// Package ussd is the XML body that carries USSD over IMS (TS 24.390).
package ussd

import (
	"encoding/xml"
	"errors"
	"strings"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
)

const (
	// MediaType is that of the body.
	MediaType = "application/vnd.3gpp.ussd+xml"
	// InfoPackage carries the menus and their answers.
	InfoPackage = "g.3gpp.ussd"
)

// Data is one body. It has a Text, an ErrorCode or both.
type Data struct {
	Language, Text, ErrorCode string
}

// Parse reads a body.
func Parse(body []byte) (Data, error) {
	root, err := xmlbody.Parse(body, xml.Name{Local: "ussd-data"})
	if err != nil {
		return Data{}, err
	}
	d := Data{Language: root.TextOf("language"), Text: root.TextOf("ussd-string"), ErrorCode: root.TextOf("error-code")}
	if d.Text == "" && d.ErrorCode == "" {
		return Data{}, errors.New("it has neither ussd-string nor error-code")
	}
	return d, nil
}

// Bytes writes the body.
func (d Data) Bytes() []byte {
	var b strings.Builder
	b.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\r\n<ussd-data>\r\n")
	for _, e := range [...]struct{ name, text string }{{"language", d.Language}, {"ussd-string", d.Text}, {"error-code", d.ErrorCode}} {
		if e.text != "" {
			b.WriteString("  <" + e.name + ">" + xmlbody.Escape(e.text) + "</" + e.name + ">\r\n")
		}
	}
	b.WriteString("</ussd-data>\r\n")
	return []byte(b.String())
}

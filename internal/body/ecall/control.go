package ecall

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
)

const (
	rootName  = "EmergencyCallData.Control"
	namespace = "urn:ietf:params:xml:ns:EmergencyCallData:control"
)

// Control is a control block (RFC 8147 9.1).
type Control struct {
	Acks         []Ack
	Requests     []Request
	Capabilities []Request // the actions that a vehicle supports
}

// Ack acknowledges the body part whose Content-ID, without angle brackets, is Ref.
type Ack struct {
	Ref      string
	Received *bool    // from the PSAP: whether the data could be used
	Results  []Result // from the vehicle: how each request went
}

// Result is the outcome of one requested action.
type Result struct {
	Action  string
	Success bool
	Reason  string // when it failed
}

// Request asks the vehicle to act or, among capabilities, says that it can.
type Request struct {
	Action          string
	Datatype        string
	SupportedValues string
}

// Acknowledge is the PSAP's answer to the MSD in an INVITE.
func Acknowledge(ref string, received bool) Control {
	return Control{Acks: []Ack{{Ref: ref, Received: &received}}}
}

// RequestMSD is the PSAP's request for a new MSD.
func RequestMSD() Control {
	return Control{Requests: []Request{{Action: SendData, Datatype: MSDDatatype}}}
}

// Refuse is the vehicle's answer to a request that it does not carry out.
func Refuse(ref, action, reason string) Control {
	return Control{Acks: []Ack{{Ref: ref, Results: []Result{{Action: action, Reason: reason}}}}}
}

// Confirms reports whether the block says that the part with the given Content-ID was received.
func (c Control) Confirms(ref string) bool {
	for _, ack := range c.Acks {
		if ack.Ref == ref && ack.Received != nil {
			return *ack.Received
		}
	}
	return false
}

// AsksForMSD reports whether the request is for a new MSD.
func (r Request) AsksForMSD() bool {
	return r.Action == SendData && strings.EqualFold(r.Datatype, MSDDatatype)
}

// Bytes writes the block with CRLF line ends.
func (c Control) Bytes() []byte {
	lines := []string{`<?xml version="1.0" encoding="UTF-8"?>`, "<" + rootName + attr("xmlns", namespace) + ">"}
	for _, ack := range c.Acks {
		lines = append(lines, ack.lines()...)
	}
	for _, request := range c.Requests {
		lines = append(lines, "  "+request.element())
	}
	if len(c.Capabilities) > 0 {
		lines = append(lines, "  <capabilities>")
		for _, request := range c.Capabilities {
			lines = append(lines, "    "+request.element())
		}
		lines = append(lines, "  </capabilities>")
	}
	return []byte(strings.Join(append(lines, "</"+rootName+">", ""), "\r\n"))
}

func (a Ack) lines() []string {
	start := "  <ack" + attr("ref", a.Ref)
	if a.Received != nil {
		start += attr("received", strconv.FormatBool(*a.Received))
	}
	if len(a.Results) == 0 {
		return []string{start + "/>"}
	}
	lines := []string{start + ">"}
	for _, r := range a.Results {
		lines = append(lines, "    <actionResult"+attr("action", r.Action)+
			attr("success", strconv.FormatBool(r.Success))+attr("reason", r.Reason)+"/>")
	}
	return append(lines, "  </ack>")
}

func (r Request) element() string {
	return "<request" + attr("action", r.Action) + attr("datatype", r.Datatype) + attr("supported-values", r.SupportedValues) + "/>"
}

func attr(name, value string) string {
	if value == "" {
		return ""
	}
	return " " + name + `="` + xmlbody.Escape(value) + `"`
}

// ParseControl reads a block and checks its mandatory attributes. Unknown elements and attributes are ignored.
func ParseControl(body []byte) (Control, error) {
	root, err := xmlbody.Parse(body, xml.Name{Space: namespace, Local: rootName})
	if err != nil {
		return Control{}, err
	}
	var c Control
	for _, e := range root.Named("ack") {
		ack, err := parseAck(e)
		if err != nil {
			return Control{}, err
		}
		c.Acks = append(c.Acks, ack)
	}
	for _, e := range root.Named("request") {
		request := parseRequest(e)
		if request.Action == "" || request.Action == SendData && request.Datatype == "" {
			return Control{}, errors.New("request needs an action, and with send-data a datatype")
		}
		c.Requests = append(c.Requests, request)
	}
	for _, capabilities := range root.Named("capabilities") {
		for _, e := range capabilities.Named("request") {
			c.Capabilities = append(c.Capabilities, parseRequest(e))
		}
	}
	return c, nil
}

func parseRequest(e *xmlbody.Element) Request {
	return Request{Action: e.Attr("action"), Datatype: e.Attr("datatype"), SupportedValues: e.Attr("supported-values")}
}

func parseAck(e *xmlbody.Element) (Ack, error) {
	ack := Ack{Ref: e.Attr("ref")}
	if ack.Ref == "" {
		return Ack{}, errors.New("ack has no ref")
	}
	if e.Attr("received") != "" {
		received, err := boolean(e, "received")
		if err != nil {
			return Ack{}, err
		}
		ack.Received = &received
	}
	for _, child := range e.Named("actionResult") {
		success, err := boolean(child, "success")
		if err != nil {
			return Ack{}, err
		}
		result := Result{Action: child.Attr("action"), Success: success, Reason: child.Attr("reason")}
		if result.Action == "" || !success && result.Reason == "" {
			return Ack{}, errors.New("actionResult needs an action, and without success a reason")
		}
		ack.Results = append(ack.Results, result)
	}
	return ack, nil
}

// boolean reads an attribute of the XML Schema type.
func boolean(e *xmlbody.Element, name string) (bool, error) {
	switch value := e.Attr(name); value {
	case "true", "1":
		return true, nil
	case "false", "0":
		return false, nil
	default:
		return false, fmt.Errorf("%s of %s is %q, not true or false", name, e.Name.Local, value)
	}
}

// Package pidf writes and checks the PIDF-LO body part that gives a caller's location (RFC 4119, RFC 5491).
package pidf

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
)

// MediaType is the Content-Type of the part.
const MediaType = "application/pidf+xml"

const (
	pidfNamespace    = "urn:ietf:params:xml:ns:pidf"
	geoprivNamespace = pidfNamespace + ":geopriv10"
)

// Build writes a point in WGS 84 degrees as the location of entity, which is a URI.
func Build(entity string, latitude, longitude float64, at time.Time) []byte {
	position := strconv.FormatFloat(latitude, 'f', -1, 64) + " " + strconv.FormatFloat(longitude, 'f', -1, 64)
	return []byte(strings.Join([]string{
		`<?xml version="1.0" encoding="UTF-8"?>`,
		`<presence xmlns="` + pidfNamespace + `" xmlns:gp="` + geoprivNamespace + `"`,
		`    xmlns:gml="http://www.opengis.net/gml" entity="` + xmlbody.Escape(entity) + `">`,
		`  <tuple id="ue">`,
		`    <status>`,
		`      <gp:geopriv>`,
		`        <gp:location-info>`,
		`          <gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>` + position + `</gml:pos></gml:Point>`,
		`        </gp:location-info>`,
		`        <gp:usage-rules/>`,
		`      </gp:geopriv>`,
		`    </status>`,
		`    <timestamp>` + at.UTC().Format(time.RFC3339) + `</timestamp>`,
		`  </tuple>`,
		`</presence>`,
		``,
	}, "\r\n"))
}

// Check asks what TS 34.229-1 A.2.1 does: a PIDF document with at least one geopriv element,
// each with one location-info and one usage-rules.
func Check(body []byte) error {
	root, err := xmlbody.Parse(body, xml.Name{Space: pidfNamespace, Local: "presence"})
	if err != nil {
		return err
	}
	found := geoprivs(root)
	if len(found) == 0 {
		return errors.New("there is no geopriv element in the namespace " + geoprivNamespace)
	}
	for i, geopriv := range found {
		for _, name := range []string{"location-info", "usage-rules"} {
			if n := len(geopriv.Named(name)); n != 1 {
				return fmt.Errorf("geopriv %d has %d %s elements, not one", i+1, n, name)
			}
		}
	}
	return nil
}

// geoprivs looks at any depth, because a geopriv may sit in a tuple, a device or a person.
func geoprivs(e *xmlbody.Element) []*xmlbody.Element {
	if e.Name == (xml.Name{Space: geoprivNamespace, Local: "geopriv"}) {
		return []*xmlbody.Element{e}
	}
	var found []*xmlbody.Element
	for _, child := range e.Children {
		found = append(found, geoprivs(child)...)
	}
	return found
}

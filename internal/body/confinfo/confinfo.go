// Package confinfo reads the state of a conference, as far as it says who is there (RFC 4575).
package confinfo

import (
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
)

const (
	// MediaType is that of the body.
	MediaType = "application/conference-info+xml"
	// Namespace is that of its elements.
	Namespace = "urn:ietf:params:xml:ns:conference-info"
	// Event is the package that carries it.
	Event = "conference"

	maxEndpoints = 1000
)

// Roster follows the documents of one subscription. The zero Roster has seen none.
type Roster struct {
	started   bool
	version   uint64
	endpoints []endpoint
}

type endpoint struct{ user, entity, status string }

// Apply takes the next document. One that is no newer than the last changes nothing (RFC 4575 4.6), and nor does a bad one.
func (r *Roster) Apply(body []byte) error {
	root, err := xmlbody.Parse(body, xml.Name{Space: Namespace, Local: "conference-info"})
	if err != nil {
		return err
	}
	version, err := strconv.ParseUint(root.Attr("version"), 10, 32)
	if err != nil {
		return errors.New("its version is no whole number")
	}
	if r.started && version <= r.version {
		return nil
	}
	var all []endpoint
	if isPartial(root) {
		all = slices.Clone(r.endpoints)
	}
	for _, users := range root.Named("users") {
		if !isPartial(users) && users.Attr("state") != "" {
			all = nil
		}
		for _, user := range users.Named("user") {
			all = applyUser(all, user)
		}
	}
	if len(all) > maxEndpoints {
		return fmt.Errorf("it passes the limit of %d endpoints", maxEndpoints)
	}
	*r = Roster{started: true, version: version, endpoints: all}
	return nil
}

// isPartial reports whether an element adds to what is known. A partial document whose users element states nothing
// is read as adding too, since that is how TS 34.229-1 15.18 announces one more user.
func isPartial(e *xmlbody.Element) bool { return e.Attr("state") == "partial" }

func applyUser(all []endpoint, user *xmlbody.Element) []endpoint {
	name := user.Attr("entity")
	if !isPartial(user) {
		all = slices.DeleteFunc(all, func(e endpoint) bool { return e.user == name })
	}
	if user.Attr("state") == "deleted" {
		return all
	}
	for _, element := range user.Named("endpoint") {
		now := endpoint{name, element.Attr("entity"), element.TextOf("status")}
		i := slices.IndexFunc(all, func(e endpoint) bool { return e.user == name && e.entity == now.entity })
		switch deleted := element.Attr("state") == "deleted"; {
		case deleted && i >= 0:
			all = slices.Delete(all, i, i+1)
		case deleted:
		case i < 0:
			all = append(all, now)
		case now.status != "":
			all[i] = now
		}
	}
	return all
}

// Participants lists the users that have an endpoint in the conference, muted or on hold as it may be.
func (r *Roster) Participants() (users []string) {
	for _, e := range r.endpoints {
		if slices.Contains([]string{"connected", "on-hold", "muted-via-focus"}, e.status) && !slices.Contains(users, e.user) {
			users = append(users, e.user)
		}
	}
	return users
}

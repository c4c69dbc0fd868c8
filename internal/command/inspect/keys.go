package inspect

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

const (
	// maxAssociations is how many security associations are remembered.
	maxAssociations = 1 << 16
	// maxTableRows is how many of them are kept for Wireshark.
	maxTableRows = 100_000
	// recentSets is how many of the latest keys are tried on an association whose agreement was not seen.
	recentSets = 8
)

var integrityRule = finding.Rule{ID: "registration.esp-integrity", Level: finding.Shall, Basis: finding.Derived, Source: "RFC 4303 3.3.2; TS 33.203 Annex I"}

// keySet is the keys of one challenge, which all four of its associations share.
type keySet struct {
	call     string // its ID
	ck, ik   []byte // nil if they are not known
	origin   string // where they came from
	suites   []esp.Suite
	verified bool // some packet has verified with it
	unread   bool // some of its ESP could not be read
}

// associationKey names a security association as its receiver does (RFC 4303 2.1).
type associationKey struct {
	to  netip.Addr
	spi uint32
}

type association struct {
	declared *keySet // by the last security agreement that named its SPI
	opener   *keySet // whose codec has opened it
	codec    *esp.Codec
	tried    int // how many sets had been learnt when the recent ones were last tried
	breach   int // its index in keyring.breaches, from 1
}

// breach counts the packets of one association that fail with the agreed keys.
type breach struct {
	finding.Finding
	set *keySet
}

// keyring opens ESP with the keys that the registrations of a capture lead to.
type keyring struct {
	subscribers  []*aka.Network
	associations map[associationKey]*association
	recent       []*keySet
	learnt       int

	keepsTable bool
	table      []esp.Row
	untabled   int // associations for which the table had no room
	opened     int
	origins    []string
	breaches   []breach
	unread     int // packets of associations that a registration agreed on
}

func newKeyring(options Options) *keyring {
	k := &keyring{associations: map[associationKey]*association{}, keepsTable: options.Everything}
	for _, s := range options.Subscribers {
		if network, err := aka.NewNetwork(s); err == nil { // one for Digest alone has no keys
			k.subscribers = append(k.subscribers, network)
		}
	}
	return k
}

func (k *keyring) recover(nonce string) (aka.Vector, bool) {
	for _, network := range k.subscribers {
		if vector, err := network.Recover(nonce); err == nil {
			return vector, true
		}
	}
	return aka.Vector{}, false
}

func (k *keyring) learn(set *keySet, ck, ik []byte, origin string) {
	set.ck, set.ik, set.origin = ck, ik, origin
	k.recent, k.learnt = append(k.recent[max(len(k.recent)-recentSets+1, 0):], set), k.learnt+1
}

// declare takes a security agreement. Each party names the SPIs on which it receives (TS 33.203 7.1).
func (k *keyring) declare(set *keySet, ue netip.Addr, offered []secagree.Mechanism, pcscf netip.Addr, accepted []secagree.Mechanism) {
	for _, m := range accepted {
		if chosen, ok := secagree.Choose([]secagree.Mechanism{m}, esp.Suites()...); ok && !slices.Contains(set.suites, chosen.Algorithms) {
			set.suites = append(set.suites, chosen.Algorithms)
		}
		k.association(pcscf, m.SPIC).declared, k.association(pcscf, m.SPIS).declared = set, set
	}
	for _, m := range offered {
		k.association(ue, m.SPIC).declared, k.association(ue, m.SPIS).declared = set, set
	}
}

func (k *keyring) association(to netip.Addr, spi uint32) *association {
	key := associationKey{to, spi}
	if k.associations[key] == nil {
		if len(k.associations) == maxAssociations {
			clear(k.associations)
		}
		k.associations[key] = &association{}
	}
	return k.associations[key]
}

// Open makes the keyring a capture.Keyring.
func (k *keyring) Open(from, to netip.Addr, frame int, raw []byte) (esp.Packet, bool) {
	header, err := esp.ParseHeader(raw)
	if err != nil || k.learnt == 0 {
		return esp.Packet{}, false
	}
	a := k.association(to, header.SPI)
	if a.codec != nil {
		if p, err := a.codec.Open(raw); err == nil {
			k.opened++
			return p, true
		}
	}
	candidates := []*keySet{a.declared}
	if a.declared == nil && a.tried < k.learnt {
		candidates, a.tried = k.recent, k.learnt
	}
	for _, set := range candidates {
		if p, ok := k.try(a, set, from, to, raw); ok {
			return p, true
		}
	}
	if set := a.declared; set != nil && set.ik != nil && set.suites != nil {
		k.countBreach(a, from, frame, raw)
	}
	return esp.Packet{}, false
}

// try opens a packet with any suite that a set may have agreed on, and keeps the one that works.
func (k *keyring) try(a *association, set *keySet, from, to netip.Addr, raw []byte) (esp.Packet, bool) {
	if set == nil || set.ik == nil || set == a.opener {
		return esp.Packet{}, false
	}
	suites := set.suites
	if a.declared == nil {
		suites = esp.Suites()
	}
	for _, suite := range suites {
		keys, err := esp.Derive(suite, set.ck, set.ik)
		if err != nil {
			continue
		}
		codec, err := esp.NewCodec(keys)
		if err != nil {
			continue
		}
		if p, err := codec.Open(raw); err == nil && isPlausible(p) {
			a.codec, a.opener, set.verified, k.opened = codec, set, true, k.opened+1
			if !slices.Contains(k.origins, set.origin) {
				k.origins = append(k.origins, set.origin)
			}
			if k.keepsTable && len(k.table) == maxTableRows {
				k.untabled++
			} else if k.keepsTable {
				k.table = append(k.table, esp.Row{From: esp.Only(from), To: esp.Only(to), SPI: p.SPI, Keys: keys})
			}
			return p, true
		}
	}
	return esp.Packet{}, false
}

// isPlausible tells apart suites that share their integrity algorithm: the wrong cipher gives noise.
func isPlausible(p esp.Packet) bool {
	const ipv4, ipv6, udpHeader = 4, 41, 8
	if p.NextHeader == esp.UDP {
		return len(p.Payload) >= udpHeader && int(binary.BigEndian.Uint16(p.Payload[4:])) <= len(p.Payload)
	}
	return p.NextHeader == esp.TCP || p.NextHeader == ipv4 || p.NextHeader == ipv6
}

func (k *keyring) countBreach(a *association, from netip.Addr, frame int, raw []byte) {
	if a.breach > 0 {
		f := &k.breaches[a.breach-1]
		f.Count = max(f.Count, 1) + 1
		return
	}
	if len(k.breaches) == maxUnreadable {
		return
	}
	set := a.declared
	k.breaches = append(k.breaches, breach{set: set, Finding: finding.Finding{
		Rule: integrityRule, Side: finding.UE, Subject: "ESP from " + from.String() + place(frame),
		Message:  "the packet does not verify with the keys that " + set.call + " agreed on, so its receiver drops it",
		Expected: fmt.Sprintf("%s and %s, with %s", set.suites[0].Alg, set.suites[0].EAlg, set.origin),
		Actual:   esp.Diagnose(raw, set.suites[0], set.ck, set.ik),
	}})
	a.breach = len(k.breaches)
}

// Unread makes the keyring a capture.Keyring.
func (k *keyring) Unread(to netip.Addr, raw []byte) {
	header, _ := esp.ParseHeader(raw)
	if a := k.associations[associationKey{to, header.SPI}]; a != nil && a.declared != nil {
		k.unread++
		a.declared.unread = true
	}
}

func (in *inspection) reportESP(summary capture.Summary) {
	k := in.keys
	if in.Keys = k.table; k.untabled > 0 {
		in.note("esp_sa lacks the keys of the last %s", terminal.Count(k.untabled, "security association"))
	}
	for _, b := range k.breaches {
		// No outside source confirms how the salts of GCM and GMAC are derived, so there the mistake may be ours.
		if !b.set.verified && !strings.HasPrefix(b.set.suites[0].Alg, "hmac") {
			b.Rule = b.Rule.AtMost(finding.Unverified)
		}
		in.Findings = append(in.Findings, b.Finding)
	}
	if k.opened > 0 {
		in.note("%s verified and opened with %s", terminal.Count(k.opened, "ESP packet"), strings.Join(k.origins, " and "))
	}
	if summary.Unverified > 0 {
		in.note("%s with the null cipher read but not verified", terminal.Count(summary.Unverified, "ESP packet"))
	}
	if k.unread > 0 {
		in.Unjudged = "SIP in encrypted ESP was not judged"
	}
	if slices.ContainsFunc(summary.Skipped, func(s capture.Skipped) bool { return s.Reason == capture.Encrypted }) && len(k.breaches) == 0 {
		in.note("encrypted ESP with no key: to open it, the capture must hold the 401 of its registration, " +
			"and either that has ck and ik or --config gives the subscriber's keys")
	}
}

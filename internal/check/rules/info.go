package rules

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	infoRecvInfo = shall("info.recv-info", finding.Read, "RFC 6086 4.2.1",
		"An INFO has no Recv-Info.")
	infoPackage = shall("info.package", finding.Read, "RFC 6086 4.2.1, 7.2",
		"An INFO names only a package that the peer has listed in Recv-Info.")
)

// maxInfoPackages is how many packages of one end are remembered.
const maxInfoPackages = 256

func (j *judge) infoHeaders(m *sip.Message) {
	if m.Method == sip.Info && m.Has("Recv-Info") {
		j.fail(infoRecvInfo, lineOf(m, "Recv-Info")).say("an INFO may not have Recv-Info")
	}
}

// noteInfoPackages only adds: an INFO may cross the message that withdraws its package.
func (d *dialog) noteInfoPackages(of End, m *sip.Message) {
	for _, h := range m.List("Recv-Info") {
		if v, _ := sip.ParseValue(h.Value); len(d.infoPackages[of]) < maxInfoPackages && !slices.Contains(d.infoPackages[of], v.Token) {
			d.infoPackages[of] = append(d.infoPackages[of], v.Token)
		}
	}
}

func (o *observer) infoPackage(d *dialog) {
	h, ok := o.m.Find("Info-Package")
	if !ok || !o.x.whole() {
		return
	}
	o.askedForMSD(h.Line, d.infoPackages[o.from])
	v, _ := sip.ParseValue(h.Value)
	listed := d.infoPackages[o.from.Other()]
	if b := o.check(infoPackage, h.Line, slices.Contains(listed, v.Token)); b != nil {
		b.say("the peer has not listed this package in Recv-Info; names compare with their case").
			want("one of: "+orAbsent(strings.Join(listed, ", ")), v.Token)
	}
}

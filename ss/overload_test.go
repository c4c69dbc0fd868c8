package ss_test

import (
	"testing"
	"time"

	"github.com/imsloop/imsloop/ss"
)

func TestOverloadDuringACallExcusesItsTimeoutButNoWrongHeader(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{Calls: 3, AssumeRegistered: true})
	p := r.phone(firstUE)

	p.ask(p.invite(), 180) // and no PRACK
	r.overflows++
	r.pass(time.Minute)

	r.overflows++
	p.ask(p.invite(), 180)
	r.pass(time.Minute)

	wrong := p.invite().Remove("P-Preferred-Service")
	p.ask(wrong, 100)
	r.overflows++
	p.hangUp(p.connect(wrong))

	r.want("inconclusive 5:sequence.timeout", "fail 5:sequence.timeout", "fail 2:header.p-preferred-service")
	wantIn(t, r.traces[0].Findings[0].Message, "the SS was overloaded")
}

package vocabulary

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/body/pidf"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/registrar"
)

// test is a placeholder that judges a whole value of the UE's by computing.
type test struct {
	meaning string
	apply   func(c *Scope, value string) table.Outcome
	// breaker gives the wrong values with which validation tries it.
	breaker table.Breaker
}

var tests = map[string]test{
	"ue-host":          {"the UE's IP address, or any host name", testHost, otherAddress},
	"new-ue-host":      {"a (ue-host) in a request from another IP address than the UE's first", testNewHost, otherAddress},
	"unprotected-port": {"a port other than the protected ones that this REGISTER offers", testUnprotectedPort, protectedPort},
	"body-length":      {"the length of the body", testBodyLength, otherLength},
	"new-call-id":      {"a Call-ID other than the registration's", testNewCallID, registrationCallID},
	"another-call-id":  {"a Call-ID other than that of the UE's previous request of this method", testAnotherCallID, previousCallID},
	"digest-response":  {"the response that the subscriber's key or password gives", testResponse, altered},
	"auts":             {"a resynchronisation token that the subscriber's key gives", testAUTS, otherSQN},
	"security-client": {
		"an ipsec-3gpp offer with hmac-sha-1-96, a listed cipher, SPIs and ports",
		testSecurityClient, replaced("no hmac-sha-1-96", "hmac-sha-1-96", "hmac-md5-96"),
	},
	"new-security-client": {
		"a (security-client) with other SPIs and another client port than any REGISTER that the SS has challenged",
		testNewSecurityClient, firstSecurityClient,
	},
	"security-verify": {"the SS's Security-Server, repeated", testSecurityVerify, replaced("another SPI", "spi-c=", "spi-c=1")},
	"cid-of-location": {
		"a cid URL that names the PIDF-LO part",
		namesPart(pidf.MediaType, ""), replaced("another Content-ID", "cid:", "cid:x"),
	},
	"cid-of-msd": {
		"a cid URL that names the MSD part, with its purpose",
		namesPart(ecall.MSDType, ecall.MSDPurpose), replaced("another Content-ID", "cid:", "cid:x"),
	},
	"pidf-lo":     {"a PIDF-LO with a location and usage rules", testPIDF, cutShort},
	"msd":         {"an MSD of version 2 or 3 in unaligned PER", testMSD, cutShort},
	"msd-of-test": {"an MSD that marks its call as a test", testMSDOfTest, cutShort},
	"msd-update": {
		"an (msd) with a message identifier one above the MSD before, a Content-ID of its own, and the call type and vehicle unchanged",
		testMSDUpdate, cutShortOrEarlierMSD,
	},
	"evs-configuration": {"in an fmtp row: br and bw of one of the configurations A1, A2, B0, B1 and B2", testEVSConfiguration, altered},
}

func outcome(err error) table.Outcome {
	if err != nil {
		return table.Outcome{Problem: err.Error()}
	}
	return table.Outcome{}
}

func unless(ok bool, problem string) table.Outcome {
	if ok {
		return table.Outcome{}
	}
	return table.Outcome{Problem: problem}
}

func testHost(c *Scope, host string) table.Outcome {
	addr, err := netip.ParseAddr(host)
	if err != nil {
		return unless(host != "", "there is no host")
	}
	if source := c.Flow.UE(); addr != source {
		return table.Outcome{Problem: "not the UE's address, " + source.String()}
	}
	return table.Outcome{}
}

func testNewHost(c *Scope, host string) table.Outcome {
	if c.Flow.UE() == c.Flow.FirstUE {
		return table.Outcome{Problem: "the UE still sends from its old address, " + c.Flow.FirstUE.String()}
	}
	return testHost(c, host)
}

func testUnprotectedPort(c *Scope, port string) table.Outcome {
	ends, _ := registrar.OfferedEnds(c.run.Message)
	return unless(port != strconv.Itoa(int(ends.PortC)) && port != strconv.Itoa(int(ends.PortS)),
		"Security-Client offers this port as a protected one")
}

func testBodyLength(c *Scope, length string) table.Outcome {
	if n, err := strconv.Atoi(length); err != nil || n != len(c.run.Message.Tail) {
		return table.Outcome{Problem: fmt.Sprintf("the body has %d bytes", len(c.run.Message.Tail))}
	}
	return table.Outcome{}
}

func testNewCallID(c *Scope, callID string) table.Outcome {
	last := c.registration().Last
	if last == nil {
		return table.Outcome{Unknown: true}
	}
	return unless(callID != last.CallID(), "the same as the REGISTER's")
}

func testAnotherCallID(c *Scope, callID string) table.Outcome {
	before := c.before()
	if before == nil {
		return table.Outcome{Unknown: true}
	}
	return unless(callID != before.CallID(), "the same as before")
}

func testResponse(c *Scope, _ string) table.Outcome {
	m := c.run.Message
	if m.Method == sip.Register {
		return outcome(c.registration().Refusal)
	}
	challenger := c.Sequence.Find(isProxyChallenge)
	if challenger == nil {
		return outcome(registrar.ErrNotChallenged)
	}
	return outcome(c.Registrar.VerifyProxyAuthorization(m, challenger.Message))
}

// testSecurityClient judges one entry of the list, since one that fits is enough.
func testSecurityClient(c *Scope, entry string) table.Outcome {
	list, err := secagree.Parse(entry)
	if err != nil || len(list) == 0 {
		return table.Outcome{Problem: "no security mechanism"}
	}
	if err := list[0].Check(); err != nil {
		return outcome(err)
	}
	ciphers := []string{"", secagree.Null, secagree.AESCBC, secagree.TripleDES}
	return unless(list[0].Alg == secagree.HMACSHA1 && slices.Contains(ciphers, list[0].EAlg),
		"no entry has hmac-sha-1-96 with des-ede3-cbc, aes-cbc or null")
}

func testNewSecurityClient(c *Scope, entry string) table.Outcome {
	if o := testSecurityClient(c, entry); o.Problem != "" {
		return o
	}
	challenged := c.registration().Associations
	if len(challenged) == 0 {
		return table.Outcome{Unknown: true}
	}
	now, _ := registrar.OfferedEnds(c.run.Message)
	reused := func(old registrar.Association) bool {
		return now.SPIC == old.SPIC || now.SPIS == old.SPIS || now.PortC == old.PortC
	}
	return unless(!slices.ContainsFunc(challenged, reused), "spi-c, spi-s and port-c must all differ from those that were challenged before")
}

func testSecurityVerify(c *Scope, list string) table.Outcome {
	sent := c.Registrar.SecurityServerFor(c.registration(), c.run.Message, c.Flow.Peer)
	if len(sent) == 0 {
		return table.Outcome{Problem: "the SS has sent no Security-Server"}
	}
	got, err := secagree.Parse(list)
	if err != nil {
		return outcome(err)
	}
	return outcome(secagree.Compare(sent, got))
}

func namesPart(mediaType, purpose string) func(*Scope, string) table.Outcome {
	return func(c *Scope, value string) table.Outcome {
		url, params, _ := strings.Cut(value, ">")
		part, ok := c.run.Message.PartByCID(strings.TrimPrefix(url, "<"))
		if !ok || !strings.EqualFold(part.Type, mediaType) {
			return table.Outcome{Problem: "it names no body part of type " + mediaType}
		}
		if id := part.Headers.Get("Content-ID"); id != "<"+part.ContentID+">" {
			return table.Outcome{Problem: "the Content-ID of the part that it names, " + id + ", is not in angle brackets (RFC 2392 2)"}
		}
		stated, _ := sip.ParseValue("cid" + params)
		return unless(purpose == "" || strings.EqualFold(stated.Params.Get("purpose"), purpose), "its purpose is not "+purpose)
	}
}

func decodeMSD(body []byte) (msd.MSD, error) {
	m, err := msd.Decode(body)
	if err != nil {
		return m, fmt.Errorf("the MSD cannot be decoded: %w", err)
	}
	return m, nil
}

func testAUTS(c *Scope, _ string) table.Outcome { return outcome(c.registration().ResyncError) }

func testPIDF(_ *Scope, body string) table.Outcome { return outcome(pidf.Check([]byte(body))) }

func testMSD(_ *Scope, body string) table.Outcome {
	_, err := decodeMSD([]byte(body))
	return outcome(err)
}

func testMSDOfTest(_ *Scope, body string) table.Outcome {
	data, err := decodeMSD([]byte(body))
	if err != nil {
		return outcome(err)
	}
	return unless(data.Test, "its testCall is false, as in a real emergency")
}

func testMSDUpdate(c *Scope, body string) table.Outcome {
	update, err := decodeMSD([]byte(body))
	if err != nil {
		return outcome(err)
	}
	for _, t := range slices.Backward(c.Sequence.Steps) {
		if t == c.run || t.Message == nil || t.FromSS() {
			continue
		}
		part, _ := t.Message.Part(ecall.MSDType)
		if before, err := msd.Decode(part.Body); err == nil {
			if own, _ := c.run.Message.Part(ecall.MSDType); own.ContentID != "" && own.ContentID == part.ContentID {
				return table.Outcome{Problem: "its Content-ID is that of the MSD before, and must be unique (RFC 2045 7)"}
			}
			return outcome(msd.CheckUpdate(before, update))
		}
	}
	return table.Outcome{}
}

// evsConfigurations are br and bw of A1, A2, B0, B1 and B2 (GSMA IR.92 2.4.3.3).
var evsConfigurations = [][2]string{{"5.9-13.2", "nb-swb"}, {"5.9-24.4", "nb-swb"}, {"13.2", "swb"}, {"9.6-13.2", "swb"}, {"9.6-24.4", "swb"}}

func testEVSConfiguration(_ *Scope, fmtp string) table.Outcome {
	params := sdp.ParseParams(fmtp)
	return unless(slices.Contains(evsConfigurations, [2]string{params.Or("br", ""), params.Or("bw", "")}),
		"br and bw are none of the configurations A1, A2, B0, B1 and B2")
}

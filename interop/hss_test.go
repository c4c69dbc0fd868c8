//go:build interop

package interop

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// The home network of every subscriber, and the keys of TS 35.208 test set 1, which are imsloop's defaults too.
const (
	homeDomain   = "ims.mnc001.mcc001.3gppnetwork.org"
	subscriberK  = "465b5ce8b199b49faa5f0a2ee238a6bc"
	subscriberOP = "cdc202d5123e20f62b6d676ac72cb318"
)

// Diameter (RFC 6733) and its Cx application (TS 29.229).
const (
	vendor3GPP, applicationCx = 10415, 16777216
	diameterHeader, isRequest = 20, 0x80

	capabilitiesExchange, deviceWatchdog, serverAssignment, multimediaAuth = 257, 280, 301, 303

	avpUserName, avpHostIPAddress, avpAuthApplicationID, avpVendorApplicationID = 1, 257, 258, 260
	avpSessionID, avpOriginHost, avpVendorID, avpResultCode                     = 263, 264, 266, 268
	avpProductName, avpAuthSessionState, avpOriginRealm                         = 269, 277, 296
	avpPublicIdentity, avpUserData, avpNumberAuthItems, avpAuthScheme           = 601, 606, 607, 608
	avpAuthenticate, avpAuthorization, avpAuthDataItem, avpItemNumber           = 609, 610, 612, 613
	avpConfidentialityKey, avpIntegrityKey                                      = 625, 626

	diameterSuccess, unableToComply = 2001, 5012
)

// milenage runs osmo-auc-gen, so that none of the cryptography is ours. It returns the fields printed, or nil.
func milenage(args ...string) map[string]string {
	out, err := exec.Command("osmo-auc-gen", append([]string{"-3", "-a", "MILENAGE", "-k", subscriberK, "-O", subscriberOP, "-f", "8000"}, args...)...).Output()
	if err != nil {
		return nil
	}
	fields := map[string]string{}
	for line := range strings.Lines(string(out)) {
		name, value, _ := strings.Cut(line, ":")
		fields[name] = strings.TrimSpace(value)
	}
	return fields
}

// hss is as much of a Home Subscriber Server as an S-CSCF needs.
type hss struct {
	mu      sync.Mutex
	ready   bool           // the S-CSCF has answered a watchdog request
	sqn     map[string]int // the next one of each private identity
	vectors map[string]int
	resyncs int
}

func startHSS(t *testing.T, addr string) *hss {
	t.Helper()
	listener, err := net.Listen("tcp", addr)
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	h := &hss{sqn: map[string]int{}, vectors: map[string]int{}}
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go h.serve(conn)
		}
	}()
	return h
}

func (h *hss) isReady() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.ready
}

func (h *hss) counts(imsi string) (vectors, resyncs int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.vectors[imsi+"@"+homeDomain], h.resyncs
}

func uint32Bytes(v uint32) []byte { return binary.BigEndian.AppendUint32(nil, v) }

// avp encodes one attribute. The codes from 600 belong to 3GPP.
func avp(code uint32, parts ...[]byte) []byte {
	const mandatory, vendorSpecific = 0x40, 0x80
	flags, data := uint32(mandatory), slices.Concat(parts...)
	if code >= 600 {
		flags, data = mandatory|vendorSpecific, slices.Concat(uint32Bytes(vendor3GPP), data)
	}
	return slices.Concat(uint32Bytes(code), uint32Bytes(flags<<24|uint32(8+len(data))), data, make([]byte, -len(data)&3))
}

func parseAVPs(b []byte) map[uint32][]byte {
	values := map[uint32][]byte{}
	for len(b) >= 8 {
		size, header := int(binary.BigEndian.Uint32(b[4:])&0xffffff), 8+int(b[4]>>7)*4
		if size < header || size > len(b) {
			break
		}
		values[binary.BigEndian.Uint32(b)], b = b[header:size], b[min(len(b), (size+3)&^3):]
	}
	return values
}

func writeDiameter(conn net.Conn, header []byte, avps ...[]byte) {
	message := slices.Concat(header, slices.Concat(avps...))
	binary.BigEndian.PutUint32(message, 1<<24|uint32(len(message)))
	_, _ = conn.Write(message)
}

func (h *hss) serve(conn net.Conn) {
	defer conn.Close()
	for {
		header := make([]byte, diameterHeader)
		if _, err := io.ReadFull(conn, header); err != nil {
			return
		}
		body := make([]byte, max(0, int(binary.BigEndian.Uint32(header)&0xffffff)-diameterHeader))
		if _, err := io.ReadFull(conn, body); err != nil {
			return
		}
		h.handle(conn, header, parseAVPs(body))
	}
}

func (h *hss) handle(conn net.Conn, header []byte, in map[uint32][]byte) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if header[4]&isRequest == 0 {
		h.ready = true
		return
	}
	header[4] &^= isRequest
	application := avp(avpVendorApplicationID, avp(avpVendorID, uint32Bytes(vendor3GPP)), avp(avpAuthApplicationID, uint32Bytes(applicationCx)))
	origin := slices.Concat(avp(avpOriginHost, []byte("localhost")), avp(avpOriginRealm, []byte(homeDomain)))
	session := slices.Concat(avp(avpSessionID, in[avpSessionID]), application, avp(avpAuthSessionState, uint32Bytes(1)), origin)
	success := avp(avpResultCode, uint32Bytes(diameterSuccess))
	switch binary.BigEndian.Uint32(header[4:]) & 0xffffff {
	case capabilitiesExchange:
		writeDiameter(conn, header, origin, success, avp(avpHostIPAddress, []byte{0, 1, 127, 0, 0, 1}),
			avp(avpVendorID, uint32Bytes(vendor3GPP)), avp(avpProductName, []byte("hss")), application)
		writeDiameter(conn, slices.Concat(make([]byte, 4), uint32Bytes(isRequest<<24|deviceWatchdog), make([]byte, 12)), origin)
	case multimediaAuth:
		if item := h.vector(string(in[avpUserName]), parseAVPs(in[avpAuthDataItem])[avpAuthorization]); item != nil {
			writeDiameter(conn, header, session, success, avp(avpUserName, in[avpUserName]),
				avp(avpPublicIdentity, in[avpPublicIdentity]), avp(avpNumberAuthItems, uint32Bytes(1)), item)
		} else {
			writeDiameter(conn, header, session, avp(avpResultCode, uint32Bytes(unableToComply)))
		}
	case serverAssignment:
		writeDiameter(conn, header, session, success, avp(avpUserName, in[avpUserName]), avp(avpUserData, userProfile(string(in[avpUserName]))))
	default:
		writeDiameter(conn, header, origin, success)
	}
}

// vector makes the next challenge, after adopting the card's SQN if resync holds RAND and AUTS.
func (h *hss) vector(impi string, resync []byte) []byte {
	const randSize, sqnStep = 16, 32
	if len(resync) > randSize {
		fields := milenage("-r", hex.EncodeToString(resync[:randSize]), "-A", hex.EncodeToString(resync[randSize:]))
		if fields == nil {
			return nil
		}
		h.sqn[impi], _ = strconv.Atoi(fields["SQN"])
		h.resyncs++
	}
	challenge := make([]byte, randSize)
	_, _ = rand.Read(challenge)
	h.sqn[impi] = max(h.sqn[impi], sqnStep) + sqnStep
	h.vectors[impi]++
	fields := milenage("-r", hex.EncodeToString(challenge), "-s", strconv.Itoa(h.sqn[impi]))
	octets := func(name string) []byte {
		value, _ := hex.DecodeString(fields[name])
		return value
	}
	return avp(avpAuthDataItem, avp(avpItemNumber, uint32Bytes(1)), avp(avpAuthScheme, []byte("Digest-AKAv1-MD5")),
		avp(avpAuthenticate, challenge, octets("AUTN")), avp(avpAuthorization, octets("RES")),
		avp(avpConfidentialityKey, octets("CK")), avp(avpIntegrityKey, octets("IK")))
}

// numberOf gives the IMSI that ends in NN the number +120255501NN.
func numberOf(imsi string) string { return "+120255501" + imsi[max(len(imsi)-2, 0):] }

// userProfile bars the identity that is made from the IMSI.
func userProfile(impi string) []byte {
	imsi, _, _ := strings.Cut(impi, "@")
	const identity = "<PublicIdentity><BarringIndication>%d</BarringIndication><Identity>%s</Identity></PublicIdentity>"
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?><IMSSubscription><PrivateID>%s</PrivateID><ServiceProfile>`+
		identity+identity+identity+"</ServiceProfile></IMSSubscription>",
		impi, 0, "sip:"+numberOf(imsi)+"@"+homeDomain, 0, "tel:"+numberOf(imsi), 1, "sip:"+impi)
}

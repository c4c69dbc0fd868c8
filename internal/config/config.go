// Package config is the one YAML configuration: who the subscriber is, what the UE can do and chooses to do,
// and how the SS is set. The SS reads the UE part only as a capability statement.
package config

import (
	"time"

	"github.com/imsloop/imsloop/internal/body/msd"
)

// Config is the whole configuration. Default gives one that works.
type Config struct {
	Format     int        `yaml:"format"`
	Subscriber Subscriber `yaml:"subscriber"`
	UE         UE         `yaml:"ue"`
	SS         SS         `yaml:"ss"`
	ESP        bool       `yaml:"esp"`   // both halves apply the security associations that they agree on
	Waive      []string   `yaml:"waive"` // the IDs of the rules whose breach is accepted

	// Declared are the keys under ue that the user's file gives, such as "ue.video".
	Declared []string
}

// Algorithm is the AKA algorithm on the card.
type Algorithm string

// The algorithms.
const (
	Milenage Algorithm = "milenage"
	XOR      Algorithm = "xor" // TS 34.108 8.1.2
)

// Subscriber is what the card and the network both know. Loading derives the identities that a file does not give.
type Subscriber struct {
	IMSI      string   `yaml:"imsi"`
	MNCDigits int      `yaml:"mnc-digits"`
	Domain    string   `yaml:"domain"`
	IMPI      string   `yaml:"impi"`
	IMPUs     []string `yaml:"impus"` // SIP URIs; the first is the default and the emergency identity
	Tel       string   `yaml:"tel"`   // the associated tel URI

	Password  string    `json:"-" yaml:"password"` // for SIP Digest
	Algorithm Algorithm `yaml:"algorithm"`
	K         Hex       `yaml:"k"`
	OP        Hex       `yaml:"op"` // OP or OPc, not both
	OPc       Hex       `yaml:"opc"`
	AMF       Hex       `yaml:"amf"`
	SQN       uint64    `yaml:"sqn"`        // the last one used
	RESLength int       `yaml:"res-length"` // octets, for XOR
}

// Auth is the way of registering.
type Auth string

// The ways of registering.
const (
	AKA    Auth = "aka"
	Digest Auth = "digest"
	GIBA   Auth = "giba"
)

// Access is the access network.
type Access string

// The access networks.
const (
	EUTRAN Access = "e-utran"
	NR     Access = "nr"
	WLAN   Access = "wlan"
	Fixed  Access = "fixed"
)

// Codec names a speech codec.
type Codec string

// The speech codecs.
const (
	EVS   Codec = "EVS"
	AMRWB Codec = "AMR-WB"
	AMR   Codec = "AMR"
)

// UE is what the phone can do, and the legal choices that it makes.
type UE struct {
	Auth   Auth   `yaml:"auth"`
	Access Access `yaml:"access"`
	IMEI   string `yaml:"imei"`
	Callee string `yaml:"callee"` // what it dials unless told otherwise

	IPsecSuites []IPsecSuite `yaml:"ipsec-suites"` // offered in Security-Client; empty leaves them to the UE

	SecAgreeOptional bool     `yaml:"sec-agree-optional"` // AKA goes on in the clear if the network makes no security agreement
	NoUSIM           bool     `yaml:"no-usim"`            // it cannot register, and makes only emergency calls
	EmergencyNumbers []string `yaml:"emergency-numbers"`  // on the USIM or from the network, besides the built-in ones

	GRUU          bool `yaml:"gruu"`
	Video         bool `yaml:"video"`
	Preconditions bool `yaml:"preconditions"`
	SessionTimer  bool `yaml:"session-timer"`
	Location      bool `yaml:"location"` // knows where it is, and says so in an emergency call

	// Capabilities says what these mean.
	MTSI               bool `yaml:"mtsi"`
	AudioTag           bool `yaml:"audio-tag"`
	VoPS               bool `yaml:"vops"`
	SMSOverIP          bool `yaml:"sms-over-ip"`
	AccessTypeTag      bool `yaml:"accesstype-tag"`
	EarlyMedia         bool `yaml:"early-media"`
	SRVCCAlerting      bool `yaml:"srvcc-alerting"`
	SRVCCPreAlerting   bool `yaml:"srvcc-pre-alerting"`
	CS2PSSRVCC         bool `yaml:"cs2ps-srvcc"`
	CS2PSSRVCCAlerting bool `yaml:"cs2ps-srvcc-alerting"`
	SRVCC              bool `yaml:"srvcc"`
	ECall              bool `yaml:"ecall"`

	SMSC            string `yaml:"smsc"`              // the number of the service centre
	SMSCIdentity    string `yaml:"smsc-psi"`          // where a MESSAGE with an SMS goes; empty for the tel URI of that number
	SMSStatusReport bool   `yaml:"sms-status-report"` // asks for one on each SMS

	CallWaiting          bool   `yaml:"call-waiting"`       // rings for a call that comes beside another, rather than sending 486
	MessageWaiting       bool   `yaml:"message-waiting"`    // subscribes to its message summary once it is registered
	ConferenceFactoryURI string `yaml:"conference-factory"` // empty for the default; see ConferenceFactory

	Codecs     []Codec `yaml:"codecs"`      // in order of preference
	EVS        string  `yaml:"evs"`         // A1, A2, B0, B1 or B2 of GSMA IR.92
	SpeechRTCP bool    `yaml:"speech-rtcp"` // false offers RS=RR=0 in a speech-only call
	AudioFile  string  `yaml:"audio-file"`  // an .amr or .awb file to send in place of the tone

	BearerDelay time.Duration `yaml:"bearer-delay"` // until resources are reserved; ignored on WLAN and fixed access
	NoBearer    bool          `yaml:"no-bearer"`    // resources never come
	Inactivity  time.Duration `yaml:"inactivity"`   // without RTP or RTCP, after which a call is ended

	Choices Choices `yaml:"choices"`
	Vehicle Vehicle `yaml:"vehicle"`
}

// AnswerPlace is the response in which the UE puts its SDP answer when it is free to choose.
type AnswerPlace string

// The places. With unmet preconditions the answer always goes in a 183.
const (
	In183 AnswerPlace = "183"
	In180 AnswerPlace = "180"
	In200 AnswerPlace = "200"
)

// Choices are things that a correct phone may do either way.
type Choices struct {
	Send100       bool        `yaml:"send-100"`
	Send180       bool        `yaml:"send-180"`
	Reliable180   bool        `yaml:"reliable-180"`
	Answer        AnswerPlace `yaml:"answer-in"`
	EagerRinging  bool        `yaml:"eager-ringing"`  // a plain 180 goes without waiting for the PRACK of the 183
	OfferInPRACK  bool        `yaml:"offer-in-prack"` // reports a ready bearer in PRACK rather than in UPDATE
	HoldByUpdate  bool        `yaml:"hold-by-update"`
	HoldInactive  bool        `yaml:"hold-inactive"` // answers sendonly with inactive rather than recvonly
	VideoCapNeg   bool        `yaml:"video-capneg"`  // offers RTP/AVP with tcap and pcfg rather than RTP/AVPF
	OctetAlign    bool        `yaml:"octet-align"`   // offers octet-aligned AMR first, beside bandwidth-efficient
	Unsubscribe   bool        `yaml:"unsubscribe"`   // ends the reg subscription before it de-registers
	TCP           bool        `yaml:"tcp"`           // sends every request over TCP
	EVSHeaderFull bool        `yaml:"evs-header-full"`

	// InactiveUntilReserved offers a stream as inactive while its resources are pending (TS 24.229 6.1.2).
	InactiveUntilReserved bool `yaml:"inactive-until-reserved"`

	Redial          bool `yaml:"redial"`            // tries a call once more when the Retry-After of a 503 has passed
	RefreshByInvite bool `yaml:"refresh-by-invite"` // refreshes a session with re-INVITE rather than UPDATE
	ReInvite183     bool `yaml:"re-invite-183"`     // answers a re-INVITE that adds a stream in a 183, even with nothing to wait for
	DropOnSRVCC     bool `yaml:"drop-on-srvcc"`     // forgets a speech-only call at the handover, with no signalling

	NoConferenceEvents bool `yaml:"no-conference-events"` // does not subscribe to the state of a conference
}

// Vehicle is the data of an eCall.
type Vehicle = msd.Vehicle

// SS is how the System Simulator is set.
type SS struct {
	Subscribers   []Subscriber  `yaml:"subscribers"` // besides Config.Subscriber
	Caller        string        `yaml:"caller"`      // the far end of a call to the UE
	CalleeContact string        `yaml:"callee-contact"`
	Timeout       time.Duration `yaml:"timeout"` // for a message from the UE
	TCP           bool          `yaml:"tcp"`     // sends every request over TCP
	OctetAlign    bool          `yaml:"octet-align"`
	Media         bool          `yaml:"media"` // false: signalling only, no media sent or judged
	AudioFile     string        `yaml:"audio-file"`

	SMSSender string `yaml:"sms-sender"` // the number from which an SMS to the UE comes
	SMSText   string `yaml:"sms-text"`

	Integrity          string `yaml:"integrity"`           // the preferred alg of Security-Server
	Encryption         string `yaml:"encryption"`          // its preferred ealg
	AKAAlgorithm       string `yaml:"aka-algorithm"`       // of a challenge to a REGISTER, with AKA
	DigestAlgorithm    string `yaml:"digest-algorithm"`    // the same, with SIP Digest
	AuthenticationInfo bool   `yaml:"authentication-info"` // the 200 has rspauth, and with SIP Digest nextnonce
}

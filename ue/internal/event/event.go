// Package event names what the parts of the phone tell its user. Package ue exports each name, and says what it means.
package event

// Name says what happened.
type Name string

// The events.
const (
	Registered          Name = "registered"
	EmergencyRegistered Name = "emergency-registered"
	Deregistered        Name = "deregistered"
	SwitchedOff         Name = "switched-off"
	IncomingCall        Name = "incoming-call"
	IncomingVideo       Name = "incoming-video"
	Ringing             Name = "ringing"
	EarlyMedia          Name = "early-media"
	Established         Name = "established"
	Held                Name = "held"
	Resumed             Name = "resumed"
	VideoAdded          Name = "video-added"
	VideoRemoved        Name = "video-removed"
	DTMF                Name = "dtmf"
	MSDAcknowledged     Name = "msd-acknowledged"
	MSDNotAcknowledged  Name = "msd-not-acknowledged"
	Ended               Name = "ended"
	Error               Name = "error"
)

// Event is one thing that happened.
type Event struct {
	Name   Name
	Detail string
	// Call is the number of the call that it concerns, or 0.
	Call int
	// Ambiguous is set once the phone has had another call beside that one, so that the user needs the number.
	Ambiguous bool
}

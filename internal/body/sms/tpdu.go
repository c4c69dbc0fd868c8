package sms

import (
	"fmt"
	"time"
)

// TPType is the kind of a transfer layer message.
type TPType uint8

// The kinds. The low two bits are the message type indicator.
const (
	Deliver       TPType = 0
	SubmitReport  TPType = 1
	StatusReport  TPType = 2
	DeliverReport TPType = fromUE
	Submit        TPType = fromUE | 1
	Command       TPType = fromUE | 2 // kept as Data, and not read further

	fromUE = 4
)

var typeNames = map[TPType]string{
	Deliver: "SMS-DELIVER", SubmitReport: "SMS-SUBMIT-REPORT", StatusReport: "SMS-STATUS-REPORT",
	DeliverReport: "SMS-DELIVER-REPORT", Submit: "SMS-SUBMIT", Command: "SMS-COMMAND",
}

func (t TPType) String() string {
	if name, ok := typeNames[t]; ok {
		return name
	}
	return "a TPDU of the reserved type"
}

// fits says why a relay layer message cannot carry this type.
func (t TPType) fits(in RPDU) error {
	isReport := t == SubmitReport || t == DeliverReport
	if typeNames[t] == "" || isReport == (in.Type == RPData) || (t&fromUE != 0) != in.FromUE {
		return fmt.Errorf("an %s in this direction cannot hold %s", in.Type, t)
	}
	return nil
}

// TPDU is a message of the transfer layer. Each type uses only some of the fields.
type TPDU struct {
	Type TPType
	// Reference is TP-MR: that of a Submit, which its StatusReport repeats.
	Reference uint8
	// Address is the recipient of a Submit or in a StatusReport, and the sender of a Deliver.
	Address Address

	RejectDuplicates bool // in a Submit
	NoMoreMessages   bool // in a Deliver or a StatusReport
	// WantsStatus asks for a StatusReport in a Submit, and says that the sender will get one in a Deliver.
	WantsStatus bool
	ReplyPath   bool

	// Validity is TP-VP of a Submit as it is coded, in the ValidityFormat: none for 0, one octet for 2, and else seven.
	ValidityFormat uint8
	Validity       []byte

	// Time is when the service centre took the message, and Discharged when it last tried to pass it on.
	Time, Discharged time.Time
	// Status is that of a StatusReport; 0 says that the recipient has the message.
	Status uint8
	// Failure is TP-FCS of a report within an RP-ERROR.
	Failure uint8

	Protocol uint8 // TP-PID
	UserData
}

// The bits of the first octet.
const (
	typeBits        = 0x03
	duplicatesBit   = 0x04 // in a Submit; in others it says that no more messages wait
	validityShift   = 3
	statusBit       = 0x20
	headerBit       = 0x40
	replyPathBit    = 0x80
	validityFormats = 3
)

// The bits of a report's parameter indicator.
const (
	hasProtocol = 1 << iota
	hasCoding
	hasUserData
	hasExtension = 0x80
)

var validityOctets = [...]int{0, 7, 1, 7}

func decodeTPDU(data []byte, in RPDU) (*TPDU, error) {
	r := &reader{rest: data}
	first := r.octet("the TPDU")
	t := &TPDU{Type: TPType(first&typeBits | bitIf(in.FromUE, fromUE))}
	if r.err != nil {
		return nil, r.err
	}
	if err := t.Type.fits(in); err != nil {
		return nil, err
	}
	present := uint8(hasProtocol | hasCoding | hasUserData)
	switch t.Type {
	case Command:
		t.Data = data
		return t, nil
	case Submit:
		t.RejectDuplicates, t.ValidityFormat = first&duplicatesBit != 0, first>>validityShift&validityFormats
		t.WantsStatus, t.ReplyPath = first&statusBit != 0, first&replyPathBit != 0
		t.Reference, t.Address = r.octet("TP-MR"), r.transferAddress("TP-DA")
	case Deliver:
		t.NoMoreMessages, t.WantsStatus, t.ReplyPath = first&duplicatesBit != 0, first&statusBit != 0, first&replyPathBit != 0
		t.Address = r.transferAddress("TP-OA")
	default:
		present = r.report(t, first, in)
	}
	if present&hasProtocol != 0 {
		t.Protocol = r.octet("TP-PID")
	}
	if present&hasCoding != 0 {
		t.Coding = Coding(r.octet("TP-DCS"))
	}
	if t.Type == Deliver {
		t.Time = r.time("TP-SCTS")
	} else if t.ValidityFormat != 0 {
		t.Validity = r.take(validityOctets[t.ValidityFormat], "TP-VP")
	}
	if present&hasUserData != 0 {
		r.userData(&t.UserData, first&headerBit != 0)
		if len(r.rest) > 0 {
			r.fail("%d octets follow the user data that TP-UDL marks out", len(r.rest))
		}
	}
	if r.err != nil {
		return nil, fmt.Errorf("in the %s, %w", t.Type, r.err)
	}
	return t, nil
}

// report reads the fixed fields of the three reports, and returns their parameter indicator.
func (r *reader) report(t *TPDU, first uint8, in RPDU) (present uint8) {
	if t.Type == StatusReport {
		t.NoMoreMessages = first&duplicatesBit != 0
		t.Reference, t.Address = r.octet("TP-MR"), r.transferAddress("TP-RA")
		t.Time, t.Discharged, t.Status = r.time("TP-SCTS"), r.time("TP-DT"), r.octet("TP-ST")
		if len(r.rest) == 0 {
			return 0
		}
	}
	if in.Type == RPError {
		t.Failure = r.octet("TP-FCS")
	}
	present = r.octet("TP-PI")
	for more := present; more&hasExtension != 0; {
		more = r.octet("TP-PI")
	}
	if t.Type == SubmitReport {
		t.Time = r.time("TP-SCTS")
	}
	return present
}

func encodeTPDU(t *TPDU, in RPDU) ([]byte, error) {
	if err := t.Type.fits(in); err != nil {
		return nil, err
	}
	if t.Type == Command {
		return t.Data, nil
	}
	w := &writer{}
	w.add(uint8(t.Type&typeBits) | bitIf(t.RejectDuplicates || t.NoMoreMessages, duplicatesBit) | (t.ValidityFormat&validityFormats)<<validityShift |
		bitIf(t.WantsStatus, statusBit) | bitIf(len(t.Header) > 0, headerBit) | bitIf(t.ReplyPath, replyPathBit))
	switch t.Type {
	case Submit:
		w.add(t.Reference)
		w.transferAddress(t.Address)
		w.add(t.Protocol, uint8(t.Coding))
		if wanted := validityOctets[t.ValidityFormat&validityFormats]; len(t.Validity) != wanted {
			w.fail("TP-VP has %d octets, and its format takes %d", len(t.Validity), wanted)
		}
		w.add(t.Validity...)
		w.userData(t.UserData)
	case Deliver:
		w.transferAddress(t.Address)
		w.add(t.Protocol, uint8(t.Coding))
		w.time(t.Time)
		w.userData(t.UserData)
	default:
		w.report(t, in)
	}
	return w.octets, w.err
}

func (w *writer) report(t *TPDU, in RPDU) {
	more := t.Protocol != 0 || t.Coding != 0 || t.Text != "" || len(t.Header)+len(t.Data) > 0
	if t.Type == StatusReport {
		w.add(t.Reference)
		w.transferAddress(t.Address)
		w.time(t.Time)
		w.time(t.Discharged)
		if w.add(t.Status); !more {
			return
		}
	}
	if in.Type == RPError {
		w.add(t.Failure)
	}
	w.add(bitIf(more, hasProtocol|hasCoding|hasUserData))
	if t.Type == SubmitReport {
		w.time(t.Time)
	}
	if more {
		w.add(t.Protocol, uint8(t.Coding))
		w.userData(t.UserData)
	}
}

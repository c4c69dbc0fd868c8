// Package ecall has the names and the control block with which SIP carries an eCall (RFC 8147).
package ecall

// Service URNs.
const (
	ManualURN    = "urn:service:sos.ecall.manual"
	AutomaticURN = "urn:service:sos.ecall.automatic"
	TestURN      = "urn:service:test.sos.ecall"
)

// The Call-Info purposes and media types of the two kinds of body part. Compare them without regard to case.
const (
	MSDPurpose     = "EmergencyCallData.eCall.MSD"
	MSDType        = "application/" + MSDPurpose
	ControlPurpose = "EmergencyCallData.Control"
	ControlType    = "application/" + ControlPurpose + "+xml"
)

// InfoPackage carries both kinds of part. Its name is case-sensitive (RFC 6086 7.2).
const InfoPackage = "EmergencyCallData.eCall.MSD"

// Values of Content-Disposition.
const (
	ByReference         = "by-reference"
	ByReferenceOptional = "by-reference;handling=optional" // for the MSD in an INVITE
	InfoDisposition     = "Info-Package"                   // for the whole body of an INFO
)

// The action and datatype that ask for a new MSD.
const (
	SendData    = "send-data"
	MSDDatatype = "eCall.MSD"
)

// Reasons for which a vehicle turns a request down.
const (
	Unable          = "unable"
	Unsupported     = "unsupported" // the action
	DataUnsupported = "data-unsupported"
)

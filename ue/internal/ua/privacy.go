package ua

// ReplacesTag is the option tag of RFC 3891.
const ReplacesTag = "replaces"

// From is the value of that header in a first request, without a tag (TS 24.607 4.5.2.1).
func (l Link) From() string {
	if l.Anonymous {
		return `"Anonymous" <sip:anonymous@anonymous.invalid>`
	}
	return "<" + l.Identity() + ">"
}

// gruu is the one for Contact, or "". The public one would name a user who wants privacy (TS 24.229 5.1.2A.1.1).
func (l Link) gruu() string {
	if l.Anonymous {
		return l.binding().TemporaryGRUU
	}
	return l.binding().GRUU
}

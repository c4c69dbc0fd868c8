package sip

import "strings"

// compactNames are the one-letter forms in the IANA registry of header fields.
var compactNames = ['z' + 1]string{
	'a': "Accept-Contact", 'b': "Referred-By", 'c': "Content-Type", 'd': "Request-Disposition",
	'e': "Content-Encoding", 'f': "From", 'i': "Call-ID", 'j': "Reject-Contact", 'k': "Supported",
	'l': "Content-Length", 'm': "Contact", 'o': "Event", 'r': "Refer-To", 's': "Subject", 't': "To",
	'u': "Allow-Events", 'v': "Via", 'x': "Session-Expires", 'y': "Identity",
}

var knownNames = []string{
	"Accept", "Accept-Contact", "Accept-Encoding", "Accept-Language", "Alert-Info", "Allow", "Allow-Events",
	"Authentication-Info", "Authorization", "Call-ID", "Call-Info", "Cellular-Network-Info", "Contact",
	"Content-Disposition", "Content-Encoding", "Content-ID", "Content-Language", "Content-Length",
	"Content-Transfer-Encoding", "Content-Type", "CSeq", "Date", "Error-Info", "Event", "Expires", "Feature-Caps", "From",
	"Geolocation", "Geolocation-Routing", "History-Info", "Identity", "In-Reply-To", "Info-Package", "Max-Forwards",
	"MIME-Version", "Min-Expires", "Min-SE", "Organization", "P-Access-Network-Info", "P-Asserted-Identity",
	"P-Asserted-Service", "P-Associated-URI", "P-Called-Party-ID", "P-Charging-Function-Addresses", "P-Charging-Vector",
	"P-Early-Media", "P-Preferred-Identity", "P-Preferred-Service", "P-Visited-Network-ID", "Path", "Priority", "Privacy",
	"Proxy-Authenticate", "Proxy-Authorization", "Proxy-Require", "RAck", "Reason", "Record-Route", "Recv-Info",
	"Refer-To", "Referred-By", "Reject-Contact", "Replaces", "Reply-To", "Request-Disposition", "Require",
	"Resource-Priority", "Retry-After", "Route", "RSeq", "Security-Client", "Security-Server", "Security-Verify",
	"Server", "Service-Route", "Session-Expires", "Session-ID", "Subject", "Subscription-State", "Supported", "Timestamp",
	"To", "Unsupported", "User-Agent", "Via", "Warning", "WWW-Authenticate",
}

var knownByBucket = func() (buckets [len(index{})][]string) {
	for _, name := range knownNames {
		buckets[bucketOf(name)] = append(buckets[bucketOf(name)], name)
	}
	return buckets
}()

// CanonicalName returns a header name in full and in its usual case. An unknown name stays as it is.
func CanonicalName(name string) string {
	if name = expand(name); name == "" {
		return ""
	}
	for _, usual := range knownByBucket[bucketOf(name)] {
		if sameName(usual, name) {
			return usual
		}
	}
	return name
}

func expand(name string) string {
	if len(name) == 1 {
		if letter := name[0] | 0x20; letter >= 'a' && letter <= 'z' && compactNames[letter] != "" {
			return compactNames[letter]
		}
	}
	return name
}

// sameName is kept small enough to be inlined: most names differ in length.
func sameName(a, b string) bool { return len(a) == len(b) && sameLetters(a, b) }

func sameLetters(a, b string) bool {
	return a != "" && a[0]|0x20 == b[0]|0x20 && (a == b || strings.EqualFold(a, b))
}

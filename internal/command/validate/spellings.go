package validate

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// spelling is another legal way of writing every message of the UE.
type spelling struct {
	name    string
	ofSDP   bool
	changes []func(*draft)
}

var spellings = []spelling{
	{"compact header names", false, []func(*draft){compactNames}},
	{"other letter case", false, []func(*draft){otherCase, lowerCaseEncodings}},
	{"folded lines and white space", false, []func(*draft){spaceOut}},
	{"lists split, one value a line", false, []func(*draft){splitLists}},
	{"lists joined, and headers and parameters in another order", false, []func(*draft){reorder, joinLists}},
	{"display names, and unknown headers and attributes", false, []func(*draft){decorate, addAttributes}},
	{"SDP attributes and fmtp parameters in another order", true, []func(*draft){reorderAttributes}},
	{"SDP with c= in each stream, and defaults spelt the other way", true, []func(*draft){moveConnection, flipDefaults}},
	{"Require: precondition only beside SDP", true, []func(*draft){requireLess}},
	{"every spelling at once", false, []func(*draft){
		moveConnection, flipDefaults, addAttributes, reorderAttributes, lowerCaseEncodings,
		decorate, reorder, splitLists, otherCase, spaceOut, compactNames,
	}},
}

// draft is a message being respelt.
type draft struct {
	fields []field
	sdp    sdp.Lines // nil if it has none
}

// field is a header. Its name stays as it is, and written is what goes out.
type field struct{ name, written, colon, value string }

func (s spelling) rewrite(raw []byte) [][]byte {
	m, err := sip.Parse(raw)
	if err != nil {
		return [][]byte{raw}
	}
	var d draft
	for _, h := range m.Headers {
		d.fields = append(d.fields, field{h.Name, h.Name, ": ", h.Value})
	}
	part, _ := m.SDP()
	if description, err := sdp.Parse(part.Body); err == nil {
		d.sdp = description.Lines
	}
	for _, change := range s.changes {
		change(&d)
	}
	body := m.Body
	if d.sdp != nil {
		body = bytes.Replace(body, part.Body, d.sdp.Bytes(), 1)
	}
	out := append(make([]byte, 0, 2*len(raw)), m.StartLine+"\r\n"...)
	for _, f := range d.fields {
		if f.name == "Content-Length" {
			f.value = strconv.Itoa(len(body))
		}
		out = append(out, f.written+f.colon+f.value+"\r\n"...)
	}
	return [][]byte{append(append(out, "\r\n"...), body...)}
}

// The headers that the reference UE sends, by their grammar (RFC 3261 25.1, RFC 3329, RFC 3841, RFC 7315).
var (
	lists = []string{
		"Via", "Route", "Record-Route", "Supported", "Require", "Proxy-Require", "Unsupported", "Accept", "Allow",
		"Security-Client", "Security-Verify",
	}
	withParameters = []string{
		"Via", "From", "To", "Contact", "Accept-Contact", "Security-Client", "Security-Verify", "P-Access-Network-Info",
		"Content-Type", "Call-Info", "Session-Expires", "Reason",
	}
	credentials = []string{"Authorization", "Proxy-Authorization"}
	compact     = map[string]string{
		"Accept-Contact": "a", "Content-Type": "c", "From": "f", "Call-ID": "i", "Supported": "k", "Content-Length": "l",
		"Contact": "m", "Event": "o", "To": "t", "Via": "v", "Session-Expires": "x",
	}
)

// cutAt cuts a value at each separator that stands outside quotes and angle brackets.
func cutAt(value string, separator byte) []string {
	var parts []string
	start, quoted, bracketed := 0, false, false
	for i := range len(value) {
		switch c := value[i]; {
		case c == '"':
			quoted = !quoted
		case !quoted && (c == '<' || c == '>'):
			bracketed = c == '<'
		case c == separator && !quoted && !bracketed:
			parts, start = append(parts, strings.TrimSpace(value[start:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(value[start:]))
}

// eachValue rewrites the values that have parameters. The first part is what precedes them, or the scheme of credentials.
func (d *draft) eachValue(rewrite func(header string, parts []string), separator func(usual string) string) {
	for i, f := range d.fields {
		switch {
		case slices.Contains(credentials, f.name):
			scheme, params, _ := strings.Cut(f.value, " ")
			parts := append([]string{scheme}, cutAt(params, ',')...)
			rewrite(f.name, parts)
			d.fields[i].value = parts[0] + " " + strings.Join(parts[1:], separator(","))
		case slices.Contains(withParameters, f.name) || slices.Contains(lists, f.name):
			elements := cutAt(f.value, ',')
			for n, element := range elements {
				parts := cutAt(element, ';')
				rewrite(f.name, parts)
				elements[n] = strings.Join(parts, separator(";"))
			}
			d.fields[i].value = strings.Join(elements, separator(","))
		}
	}
}

func unspaced(separator string) string { return separator }

func compactNames(d *draft) {
	for i, f := range d.fields {
		d.fields[i].written = cmp.Or(compact[f.name], f.written)
	}
}

// otherCase changes what RFC 3261 7.3.1 compares without regard to case: names, parameter names and tokens.
func otherCase(d *draft) {
	for i, f := range d.fields {
		if d.fields[i].written = strings.ToLower(f.name); i%2 == 0 {
			d.fields[i].written = strings.ToUpper(f.name)
		}
	}
	d.eachValue(func(header string, parts []string) {
		switch header {
		case "Via":
			protocol, sentBy, _ := strings.Cut(parts[0], " ")
			parts[0] = strings.ToLower(protocol) + " " + strings.ToUpper(sentBy)
		case "Content-Type", "Accept", "Supported", "Require", "Proxy-Require", "Authorization", "Proxy-Authorization":
			parts[0] = strings.ToUpper(parts[0])
		}
		for i, param := range parts[1:] {
			name, _, _ := strings.Cut(param, "=")
			parts[i+1] = strings.ToUpper(name) + param[len(name):]
		}
	}, unspaced)
}

func spaceOut(d *draft) {
	d.eachValue(func(_ string, parts []string) {
		for i, param := range parts[1:] {
			parts[i+1] = strings.Replace(param, "=", " = ", 1)
		}
	}, func(usual string) string { return " " + usual + "\r\n\t" })
	for i := range d.fields {
		d.fields[i].colon = []string{":", " :  ", ":\r\n "}[i%3]
	}
}

func splitLists(d *draft) {
	var fields []field
	for _, f := range d.fields {
		if !slices.Contains(lists, f.name) {
			fields = append(fields, f)
			continue
		}
		for _, f.value = range cutAt(f.value, ',') {
			fields = append(fields, f)
		}
	}
	d.fields = fields
}

func joinLists(d *draft) {
	var fields []field
	for _, f := range d.fields {
		if i := slices.IndexFunc(fields, func(g field) bool { return g.name == f.name }); i >= 0 && slices.Contains(lists, f.name) {
			fields[i].value += "," + f.value
		} else {
			fields = append(fields, f)
		}
	}
	d.fields = fields
}

// reorder keeps only the order that has a meaning: that of the values of one header, unless they are a set.
func reorder(d *draft) {
	slices.SortStableFunc(d.fields, func(a, b field) int { return strings.Compare(b.name, a.name) })
	d.eachValue(func(_ string, parts []string) { slices.Reverse(parts[1:]) }, unspaced)
	for i, f := range d.fields {
		if slices.Contains([]string{"Supported", "Require", "Accept", "Allow"}, f.name) {
			tokens := cutAt(f.value, ',')
			slices.Reverse(tokens)
			d.fields[i].value = strings.Join(tokens, ",")
		}
	}
}

// requireLess rests on TS 24.229 5.1.4.1, which asks for the tag in a response that has SDP.
func requireLess(d *draft) {
	for i, f := range d.fields {
		if f.name == "Require" && d.sdp == nil {
			d.fields[i].value = strings.Join(slices.DeleteFunc(cutAt(f.value, ','), func(tag string) bool { return tag == "precondition" }), ", ")
		}
	}
	d.fields = slices.DeleteFunc(d.fields, func(f field) bool { return f.name == "Require" && f.value == "" })
}

func decorate(d *draft) {
	for i, f := range d.fields {
		if (f.name == "Contact" || f.name == "P-Preferred-Identity") && strings.HasPrefix(f.value, "<") {
			d.fields[i].value = `"A, B; C" ` + f.value
		}
	}
	d.fields = append(d.fields, field{"User-Agent", "User-Agent", ": ", "imsloop (a variation)"}, field{"X-Unknown", "X-Unknown", ": ", "a;b, c"})
}

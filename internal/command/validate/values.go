package validate

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// valueCheck holds the values in the SS's messages against each other. No RFC forbids these to a phone,
// so they are no general rules; in a case they are misprints.
type valueCheck struct {
	step     *casefile.Step
	message  *sip.Message
	findings []finding.Finding
}

func valueFindings(plan *casefile.Plan, t *trace.Trace) []finding.Finding {
	var c valueCheck
	requests := map[string]*sip.Message{} // of the UE, by branch
	for _, e := range t.Entries {
		if e.Kind != trace.Message || e.Retransmission {
			continue
		}
		m, err := sip.Parse(e.Raw)
		switch c.step, c.message = stepOf(plan, e.Step), m; {
		case err != nil:
		case e.From != trace.SS && m.IsRequest():
			requests[m.Branch()] = m
		case e.From == trace.SS && c.step != nil && c.step.Kind == casefile.Send:
			c.bodies()
			if request := requests[m.Branch()]; request != nil && !m.IsRequest() {
				c.minimum(423, "Min-Expires", request, "Expires")
				c.minimum(422, "Min-SE", request, "Session-Expires")
			}
		}
	}
	return c.findings
}

// report leaves out a line that a later message has only inherited.
func (c *valueCheck) report(at finding.Position, line int, source, message, expected, actual string) {
	f := defect(ruleValue, at, c.step.Place, message)
	f.Rule.Source, f.Preamble, f.Subject = source, c.step.Preamble, c.message.Label()+" from the SS"
	f.Line, f.Text, f.Expected, f.Actual = line, c.message.LineText(line), expected, actual
	if at != c.step.At || !slices.ContainsFunc(c.findings, func(g finding.Finding) bool { return g.Text == f.Text && g.Message == f.Message }) {
		c.findings = append(c.findings, f)
	}
}

// headerRow is the last of the step's rows about a field, or else the step.
func (c *valueCheck) headerRow(field table.Field) finding.Position {
	for _, r := range slices.Backward(c.step.Forms[0].Headers.Rows) {
		if r.Field.Header == field.Header && r.Field.Param == "" && strings.EqualFold(r.Field.MediaType, field.MediaType) {
			return r.At
		}
	}
	return c.step.At
}

// sdpRow is the step's row that wrote a line, or else the step.
func (c *valueCheck) sdpRow(m *sdp.Media, l sdp.Line) finding.Position {
	at, exact := c.step.At, false
	for _, r := range rowsOf(c.step) {
		if r.sdp == nil || r.sdp.Key != table.LineKey(l) {
			continue
		}
		same := r.Text == l.String()
		if inStream := r.sdp.Section == m.Kind || r.sdp.Section == table.EveryStream; inStream && (same || !exact) || same && !exact {
			at, exact = r.At, same
		}
	}
	return at
}

// minimum judges a response that refuses a time as too short.
func (c *valueCheck) minimum(status int, header string, request *sip.Message, asked string) {
	h, _ := c.message.Find(header)
	floor, stated := seconds(h.Value)
	wanted, wasAsked := seconds(request.Get(asked))
	if n, ok := seconds(request.Contact().Params.Get("expires")); ok && request.Method == sip.Register {
		wanted, wasAsked = n, true
	}
	if c.message.Status == status && stated && wasAsked && floor <= wanted {
		source := map[int]string{423: "RFC 3261 10.3", 422: "RFC 4028 6"}[status]
		c.report(c.headerRow(table.Field{Header: header}), h.Line, source,
			fmt.Sprintf("the %d refuses a time that is not below its own %s", status, header), "above "+strconv.Itoa(wanted), h.Value)
	}
}

func seconds(value string) (int, bool) {
	v, _ := sip.ParseValue(value)
	return sdp.Number(v.Token)
}

func (c *valueCheck) bodies() {
	for _, p := range c.message.Parts() {
		if strings.HasSuffix(p.Type, "+xml") {
			if err := xmlbody.CheckForm(p.Body); err != nil {
				c.report(c.headerRow(table.Field{Header: table.Body, MediaType: p.Type}), p.Line, "RFC 7303 4.2",
					"the body is not well-formed: "+err.Error(), "", "")
			}
		}
		if p.Type != sip.SDPType {
			continue
		}
		if d, err := sdp.ParseAt(p.Text(), p.Line); err == nil {
			for i := range d.Media {
				c.speech(d, &d.Media[i])
				c.parameterSets(&d.Media[i])
			}
		}
	}
}

// parameterSets judges sprop-parameter-sets, which no author can proof-read.
func (c *valueCheck) parameterSets(m *sdp.Media) {
	for _, f := range m.Formats() {
		sets, stated := f.Params.Get("sprop-parameter-sets")
		if !stated || f.Codec != sdp.H264 {
			continue
		}
		for set := range strings.SplitSeq(sets, ",") {
			if problem := parameterSetProblem(set, f.Params.Or("profile-level-id", "")); problem != "" {
				l, _ := m.FormatLine("fmtp", f.PayloadType)
				c.report(c.sdpRow(m, l), l.Number, "RFC 6184 8.1", "the parameter set "+set+" "+problem, "", "")
			}
		}
	}
}

func parameterSetProblem(text, profileLevel string) string {
	const typeBits, sps, pps = 0x1f, 7, 8
	unit, err := base64.StdEncoding.DecodeString(text)
	switch {
	case err != nil:
		return "is not base64"
	case len(unit) < 2 || unit[0]&typeBits != sps && unit[0]&typeBits != pps:
		return "is neither an SPS nor a PPS"
	case unit[0]&typeBits == sps && len(profileLevel) == 6 && !strings.EqualFold(hex.EncodeToString(unit[1:2]), profileLevel[:2]):
		return "is for another profile than profile-level-id " + profileLevel
	}
	return ""
}

func (c *valueCheck) speech(d *sdp.Description, m *sdp.Media) {
	var formats []sdp.Format
	for _, f := range m.Formats() {
		if payload.AS(f, false) > 0 {
			formats = append(formats, f)
		}
	}
	if m.Removed() || len(formats) == 0 {
		return
	}
	for _, name := range [...]string{"ptime", "maxptime"} {
		if l, ok := m.Find('a', name); ok {
			c.wholeFrames(m, l, name, l.Arg(), formats[0].Codec)
		}
	}
	for _, f := range formats {
		if value, ok := f.Params.Get("max-red"); ok && value != "0" {
			l, _ := m.FormatLine("fmtp", f.PayloadType)
			c.wholeFrames(m, l, "max-red", value, f.Codec)
		}
	}
	l, ok := m.Find('b', "AS")
	if !ok {
		l, ok = d.Session.Find('b', "AS")
	}
	if ok {
		c.bandwidth(m, l, formats)
	}
}

func (c *valueCheck) wholeFrames(m *sdp.Media, l sdp.Line, name, value string, codec sdp.Codec) {
	const frame = int(payload.FrameTime / time.Millisecond)
	// A ptime of 0 breaks a general rule.
	if n, ok := sdp.Number(value); ok && (n%frame != 0 || n == 0 && name == "maxptime") {
		c.report(c.sdpRow(m, l), l.Number, "RFC 4867 8.1, TS 26.114 6.2.2",
			fmt.Sprintf("%s is no whole number of %s frames, which last %d ms", name, codec, frame), fmt.Sprintf("a multiple of %d", frame), value)
	}
}

// bandwidth asks only that each codec's lowest rate fits over IPv4: the clauses print b=AS:37 for AMR-WB, whose highest needs 41.
func (c *valueCheck) bandwidth(m *sdp.Media, l sdp.Line, formats []sdp.Format) {
	const (
		source        = "TS 26.114 6.2.5.2"
		headerKbps    = 16 // IPv4, UDP and RTP, for one frame a packet
		mostRedundant = 4  // three copies beside each frame
	)
	stated, ok := sdp.Number(l.Arg())
	frames := max(int(m.PTime()/payload.FrameTime), 1)
	least, most, neediest := 0, 0, formats[0]
	for _, f := range formats {
		if need := payload.AS(atLowestRate(f), false) - headerKbps + headerKbps/frames; need > least {
			least, neediest = need, f
		}
		most = max(most, payload.AS(f, true)*mostRedundant)
	}
	_, own := m.Find('b', "AS")
	switch {
	case ok && stated < least:
		c.report(c.sdpRow(m, l), l.Number, source,
			fmt.Sprintf("b=AS is too low for %s, even at its lowest rate", neediest.Codec), "at least "+strconv.Itoa(least), l.Arg())
	case ok && own && stated > most:
		c.report(c.sdpRow(m, l), l.Number, source,
			"b=AS is more than any codec of the stream can use; it counts kbit/s", "at most "+strconv.Itoa(most), l.Arg())
	}
}

// atLowestRate cuts a speech format down to the lowest rate that it allows.
func atLowestRate(f sdp.Format) sdp.Format {
	mode := slices.Min(strings.Split(strings.ReplaceAll(f.Params.Or("mode-set", "0"), " ", ""), ","))
	rate, _, _ := strings.Cut(f.Params.Or("br", "5.9"), "-")
	f.Params = sdp.Params{{Name: "mode-set", Value: mode}, {Name: "br", Value: rate}, {Name: "octet-align", Value: f.Params.Or("octet-align", "0")}}
	return f
}

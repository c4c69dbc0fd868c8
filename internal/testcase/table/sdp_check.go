package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// Check judges a description by the rows that apply, and appends the results. With all, passes are among them.
func (t *SDP) Check(d *sdp.Description, s Scope, all bool, results []Result) []Result {
	c := sdpCheck{table: t, applies: t.Decide(s, make([]Truth, 0, len(t.Rows))), description: d, scope: s, all: all, results: results}
	for i, r := range t.Rows {
		if c.applies[i] == True && r.Want.Kind != Unchecked {
			c.row(r)
		}
	}
	return c.results
}

type sdpCheck struct {
	table       *SDP
	applies     []Truth
	description *sdp.Description
	scope       Scope
	all         bool
	results     []Result
	fitted      fitted
}

// fitted is the last result of Formats, which the fmtp rows of a codec all ask for after its rtpmap row.
type fitted struct {
	row     *SDPRow
	media   *sdp.Media
	formats []sdp.Format
}

func (c *sdpCheck) row(r *SDPRow) {
	switch r.Section {
	case Session:
		if r.Key == KeyConnection && len(c.description.Media) > 0 {
			c.everyStream(r)
			return
		}
		c.lines(r, "session", c.description.Session)
	case EveryStream:
		c.everyStream(r)
	default:
		if m, ok := c.description.Current(r.Section); ok {
			c.stream(r, m)
		} else if r.Key == KeyMedia { // the section's other rows would only say so again
			c.lines(r, string(r.Section), nil)
		}
	}
}

func (c *sdpCheck) everyStream(r *SDPRow) {
	for i := range c.description.Media {
		if m := &c.description.Media[i]; !m.Removed() || len(c.description.Media) == 1 && r.Key == KeyConnection {
			c.stream(r, m)
		}
	}
}

func (c *sdpCheck) stream(r *SDPRow, m *sdp.Media) {
	where := string(m.Kind)
	switch r.Key {
	case KeyRTPMap:
		c.rtpmap(r, m)
	case KeyFMTP:
		c.fmtp(r, m)
	case KeyDirection:
		line, ok := m.EffectiveDirectionLine()
		if !ok {
			line = sdp.Line{Type: 'a', Value: string(sdp.SendRecv), Number: m.Lines[0].Number} // RFC 3264 5.1
		}
		c.lines(r, where, sdp.Lines{line})
	case KeyConnection: // one c= line, at either level, is enough
		if _, own := m.First('c'); !own {
			c.lines(r, where, c.description.Session)
			return
		}
		c.lines(r, where, m.Lines)
	default:
		c.lines(r, where, m.Lines)
	}
}

// lines looks for the row's line among those of one section.
func (c *sdpCheck) lines(r *SDPRow, where string, lines sdp.Lines) {
	pattern := c.pattern(r)
	if pattern == nil || !pattern.known(c.scope) {
		c.results = append(c.results, Result{Row: &r.Row, Unknown: true, Wanted: r.Text})
		return
	}
	var near sdp.Line
	for _, l := range lines {
		if !r.isAbout(l) {
			continue
		}
		if r.forbidsAny() || pattern.matches(tidy(l.String()), c.scope) {
			c.found(r, where, l)
			return
		}
		near = l
	}
	switch {
	case r.Absent:
		c.pass(r, 0)
	case near.Type != 0 && (!Repeats(r.Key) || !r.Optional):
		c.fail(r, where+": the "+r.label()+" line is not as the table asks", near)
	case !r.Optional:
		c.fail(r, where+": the "+r.label()+" line is missing", sdp.Line{})
	default:
		c.pass(r, 0)
	}
}

// forbidsAny reports whether the row is absent and names only a kind of line, as "b=RR" or "m=video" does.
func (r *SDPRow) forbidsAny() bool {
	return r.Absent && (r.Text == r.label() || r.Text == "m="+string(r.Section))
}

func (c *sdpCheck) found(r *SDPRow, where string, l sdp.Line) {
	if r.Absent {
		c.fail(r, where+": the "+r.label()+" line must be absent", l)
		return
	}
	c.pass(r, l.Number)
}

// isAbout is LineKey(l) == r.Key, without building the key where the type and name already differ.
func (r *SDPRow) isAbout(l sdp.Line) bool {
	switch {
	case r.Key == KeyDirection:
		return l.IsDirection()
	case l.Type != r.Key[0]:
		return false
	case len(r.Key) == 1:
		return true
	}
	name, _, qualified := strings.Cut(r.Key[2:], ":")
	return l.Name() == name && (!qualified || LineKey(l) == r.Key)
}

func (r *SDPRow) label() string {
	if len(r.Key) == 1 {
		return r.Key + "="
	}
	return r.Key
}

// pattern is the row's own, or the line that it copies from an earlier message.
func (c *sdpCheck) pattern(r *SDPRow) Pattern {
	if r.Want.Kind != Copied {
		return r.Want.Pattern
	}
	if line, ok := copiedLine(r, c.scope); ok {
		return Pattern{{Text: line.String()}}
	}
	return nil
}

func copiedLine(r *SDPRow, s Scope) (sdp.Line, bool) {
	m := s.Earlier(r.Want.Reference)
	if m == nil {
		return sdp.Line{}, false
	}
	part, _ := m.SDP()
	d, err := sdp.Parse(part.Body)
	if err != nil {
		return sdp.Line{}, false
	}
	return r.lineIn(d)
}

// lineIn finds the line that the row is about in the same section of another description.
func (r *SDPRow) lineIn(d *sdp.Description) (sdp.Line, bool) {
	lines := d.Session
	if m, ok := d.Current(r.Section); ok {
		lines = m.Lines
	}
	if i := slices.IndexFunc(lines, r.isAbout); i >= 0 {
		return lines[i], true
	}
	return sdp.Line{}, false
}

// tidy leaves stray white space to the syntax rules.
func tidy(line string) string {
	if strings.Contains(line, "  ") || strings.HasSuffix(line, " ") || strings.Contains(line, ": ") {
		return closeUp(line)
	}
	return line
}

// Formats returns the formats of a stream that fit an rtpmap row. One channel may be stated or left out.
func (r *SDPRow) Formats(m *sdp.Media, s Scope) []sdp.Format {
	var formats []sdp.Format
	for _, f := range m.Formats() {
		withChannels := rtpmapLine(f)
		line := withChannels[:strings.LastIndexByte(withChannels, '/')]
		if f.Codec != "" && (f.Channels <= 1 && r.Want.Pattern.matches(line, s) || r.Want.Pattern.matches(withChannels, s)) {
			formats = append(formats, f)
		}
	}
	return formats
}

func rtpmapLine(f sdp.Format) string {
	line := strconv.AppendInt(append(make([]byte, 0, 64), "a=rtpmap:"...), int64(f.PayloadType), 10)
	line = append(append(line, ' '), f.Codec...)
	line = strconv.AppendInt(append(line, '/'), int64(f.ClockRate), 10)
	return string(strconv.AppendInt(append(line, '/'), int64(max(f.Channels, 1)), 10))
}

func (c *sdpCheck) formats(r *SDPRow, m *sdp.Media) []sdp.Format {
	if c.fitted.row != r || c.fitted.media != m {
		c.fitted = fitted{r, m, r.Formats(m, c.scope)}
	}
	return c.fitted.formats
}

func (c *sdpCheck) rtpmap(r *SDPRow, m *sdp.Media) {
	switch formats := c.formats(r, m); {
	case len(formats) > 0:
		line, _ := m.FormatLine("rtpmap", formats[0].PayloadType)
		c.found(r, string(m.Kind), line)
	case r.Absent:
		c.pass(r, 0)
	case !r.Optional:
		var have []string
		for _, f := range m.Formats() {
			have = append(have, f.Encoding())
		}
		c.fail(r, string(m.Kind)+": no payload type is "+r.Encoding(), m.Lines[0])
		c.results[len(c.results)-1].Actual = strings.Join(have, ", ")
	default:
		c.pass(r, 0)
	}
}

// fmtp judges the payload type of the row's codec that fits the codec's rows best: an offer may have several.
func (c *sdpCheck) fmtp(r *SDPRow, m *sdp.Media) {
	formats := c.formats(r.Codec, m)
	if len(formats) == 0 {
		return // the rtpmap row says so, if it matters
	}
	best := formats[0]
	if len(formats) > 1 {
		best = slices.MinFunc(formats, func(a, b sdp.Format) int { return c.misfits(r.Codec, m, a) - c.misfits(r.Codec, m, b) })
	}
	line, _ := m.FormatLine("fmtp", best.PayloadType)
	if problem := c.paramProblem(r, m, best); problem != "" {
		c.fail(r, string(m.Kind)+": "+string(best.Codec)+": "+problem, line)
		return
	}
	if _, has := best.Params.Get(r.Param); !has && r.Optional {
		line.Number = 0
	}
	c.pass(r, line.Number)
}

func (c *sdpCheck) misfits(codec *SDPRow, m *sdp.Media, f sdp.Format) int {
	n := 0
	for i, r := range c.table.Rows {
		if r.Codec == codec && c.applies[i] == True && c.paramProblem(r, m, f) != "" {
			n++
		}
	}
	return n
}

func (c *sdpCheck) paramProblem(r *SDPRow, m *sdp.Media, f sdp.Format) string {
	if r.Want.Kind == Tested && strings.HasPrefix(r.Param, "(") {
		return c.scope.Test(r.Want.Test, f.Params.String()).Problem
	}
	value, has := f.Params.Get(r.Param)
	if r.Param == "" {
		_, has = m.FormatLine("fmtp", f.PayloadType)
	}
	switch mustLack := r.Absent || r.Want.Kind == Missing; {
	case r.Want.Kind == Unchecked, !has && (mustLack || r.Optional):
	case mustLack:
		return r.fmtpSubject() + " must be absent"
	case !has:
		return r.fmtpSubject() + " is missing"
	case r.Want.Kind == Tested:
		return c.scope.Test(r.Want.Test, value).Problem
	case r.Want.Kind == Like && !r.Want.Pattern.matches(value, c.scope):
		return r.fmtpSubject() + " is not as the table asks"
	}
	return ""
}

func (r *SDPRow) fmtpSubject() string {
	if r.Param == "" {
		return "the fmtp line"
	}
	return "the fmtp parameter " + r.Param
}

func (c *sdpCheck) pass(r *SDPRow, line int) {
	if c.all {
		c.results = append(c.results, Result{Row: &r.Row, Line: line, Wanted: c.describe(r)})
	}
}

func (c *sdpCheck) fail(r *SDPRow, problem string, l sdp.Line) {
	actual := "nothing"
	if l.Type != 0 {
		actual = l.String()
	}
	c.results = append(c.results, Result{Row: &r.Row, Problem: problem, Line: l.Number, Wanted: c.describe(r), Actual: actual})
}

func (c *sdpCheck) describe(r *SDPRow) string {
	switch pattern := c.pattern(r); {
	case r.Absent:
		return r.Text + " absent"
	case r.Key == KeyFMTP || pattern == nil:
		return r.Text
	default:
		return pattern.describe(c.scope)
	}
}

package validate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// section is the session's part of a sample's SDP, or one stream's, and the mutations that have been made of it.
type section struct {
	sample      *sample
	description *sdp.Description
	media       *sdp.Media // nil for the session
	lines       sdp.Lines
	mutations   []mutation
}

func (s *sample) description() *sdp.Description {
	part, _ := s.SDP()
	d, err := sdp.Parse(part.Body)
	if err != nil {
		return &sdp.Description{}
	}
	return d
}

func withSDP(m *sip.Message, lines sdp.Lines) *sip.Builder {
	return withField(m, table.Field{Header: table.Body, MediaType: sip.SDPType}, string(lines.Bytes()))
}

// put adds the mutation in which the section has these lines.
func (c *section) put(way, name string, lines sdp.Lines) {
	d := c.description
	all := slices.Concat(lines, d.Lines[len(d.Session):])
	if c.media != nil {
		name += " in " + string(c.media.Kind)
		all = d.Rewrite(func(m *sdp.Media) sdp.Lines {
			if m.Index == c.media.Index {
				return lines
			}
			return m.Lines
		})
	}
	c.mutations = append(c.mutations, mutate(way, name, withSDP(c.sample.Message, all)))
}

// breakSDP lists the ways of breaking an SDP row in a message that keeps it, in each section that the row is about.
func breakSDP(r *table.SDPRow, s *sample) []mutation {
	d := s.description()
	var all []mutation
	for _, m := range streamsOf(r, d) {
		c := section{sample: s, description: d, media: m, lines: d.Session}
		if m != nil {
			c.lines = m.Lines
		}
		switch r.Key {
		case table.KeyDirection:
			c.breakDirection(r)
		case table.KeyRTPMap:
			c.breakRTPMap(r)
		case table.KeyFMTP:
			c.breakFMTP(r)
		default:
			c.breakLine(r)
		}
		all = append(all, c.mutations...)
	}
	if r.Key == table.KeyMedia && all == nil && r.Absent {
		line := "m=" + string(r.Section) + " 5998 RTP/AVP 0"
		if strings.Contains(r.Text, " ") {
			line = example(r.Want.Pattern)
		}
		return []mutation{mutate(add, "m="+string(r.Section), withSDP(s.Message, d.Lines.With(line)))}
	}
	return all
}

// streamsOf lists the streams in which a row's line stands; nil is the session.
func streamsOf(r *table.SDPRow, d *sdp.Description) []*sdp.Media {
	var streams []*sdp.Media
	for i := range d.Media {
		m := &d.Media[i]
		first, _ := d.Current(m.Kind)
		if r.Section == m.Kind && m.Index == first.Index || !m.Removed() && r.Section == table.EveryStream ||
			!m.Removed() && r.Section == table.Session && r.Key == table.KeyConnection {
			streams = append(streams, m)
		}
	}
	if r.Key == table.KeyConnection {
		for i, m := range streams {
			if _, own := m.First('c'); !own {
				streams[i] = nil
			}
		}
		streams = slices.Compact(streams)
	}
	if streams == nil && r.Section == table.Session {
		return []*sdp.Media{nil}
	}
	return streams
}

func fits(p table.Pattern, text string) bool {
	_, ok := split(p, text)
	return ok
}

func (c *section) breakLine(r *table.SDPRow) {
	p := r.Want.Pattern
	isIt := func(l sdp.Line) bool { return table.LineKey(l) == r.Key && (p == nil || fits(p, l.String())) }
	i := slices.IndexFunc(c.lines, isIt)
	others := slices.DeleteFunc(slices.Clone(c.lines), isIt)
	text := example(p)
	switch {
	case r.Absent && r.Key == table.KeyMedia:
		c.put(change, "m=", c.lines.Replace("m=", text))
		return
	case r.Absent:
		c.put(add, text, c.lines.With(text))
		return
	case r.Optional && table.Repeats(r.Key):
		return
	case i < 0:
		i = len(c.lines)
	case r.Key == table.KeyMedia && !r.Optional:
		c.put(drop, "m=", nil)
		text = c.lines[i].String()
	case !r.Optional:
		c.put(drop, label(r.Key), others)
		fallthrough
	default:
		text = c.lines[i].String()
	}
	for _, w := range wrongLines(r, text) {
		c.put(w.way, label(r.Key)+" "+w.name, slices.Insert(slices.Clone(others), i, sdp.NewLine(w.text)))
	}
}

func label(key string) string {
	if len(key) == 1 {
		return key + "="
	}
	return key
}

func wrongLines(r *table.SDPRow, text string) []wrong {
	p := r.Want.Pattern
	if r.Want.Kind == table.Copied {
		return []wrong{{change, "value", alter(text)}}
	}
	if fields := strings.Fields(text); len(p) == 2 && p[1].Text == "next-origin" && len(fields) > 2 {
		with := func(i int, value string) string {
			return strings.Join(slices.Replace(slices.Clone(fields), i, i+1, value), " ")
		}
		version, _ := strconv.ParseUint(fields[2], 10, 64)
		return []wrong{
			{boundary, "version not raised", with(2, strconv.FormatUint(version-1, 10))},
			{boundary, "version raised by two", with(2, strconv.FormatUint(version+1, 10))},
			{change, "session id", with(1, alter(fields[1]))},
		}
	}
	skip := len("v=")
	if r.Key == table.KeyMedia {
		skip += len(r.Section)
	} else if name, _, _ := strings.Cut(r.Key, " "); len(name) > 1 {
		skip = len(name) + len(":")
	}
	// A word that is part of the key, such as "local", says which line this is.
	return slices.DeleteFunc(breakPattern(p, text, skip), func(w wrong) bool { return table.LineKey(sdp.NewLine(w.text)) != r.Key })
}

var directions = []sdp.Direction{sdp.SendRecv, sdp.SendOnly, sdp.RecvOnly, sdp.Inactive}

func (c *section) breakDirection(r *table.SDPRow) {
	for _, d := range directions {
		if fits(r.Want.Pattern, "a="+string(d)) != r.Absent {
			continue
		}
		c.put(change, "direction to "+string(d), c.lines.WithDirection(d))
		if d == sdp.SendRecv {
			c.put(drop, "direction", slices.DeleteFunc(slices.Clone(c.lines), sdp.Line.IsDirection))
		}
	}
}

// payloadTypes lists the stream's payload types that an rtpmap row is about, as in "a=rtpmap:97".
func (c *section) payloadTypes(r *table.SDPRow) []string {
	var types []string
	for _, f := range c.media.Formats() {
		number := strconv.Itoa(int(f.PayloadType))
		line := "a=rtpmap:" + number + " " + strings.TrimSuffix(f.Encoding(), "/1")
		if fits(r.Want.Pattern, line) || fits(r.Want.Pattern, line+"/1") {
			types = append(types, number)
		}
	}
	return types
}

// eachFormatLine rewrites the rtpmap or fmtp value of each of these payload types. An empty one is left out.
func (c *section) eachFormatLine(attribute string, types []string, rewrite func(value string) string) sdp.Lines {
	lines := c.lines
	for _, number := range types {
		prefix, value := "a="+attribute+":"+number+" ", ""
		if i := slices.IndexFunc(lines, func(l sdp.Line) bool { return l.HasPrefix(prefix) }); i >= 0 {
			value = strings.TrimPrefix(lines[i].String(), prefix)
		}
		if lines, value = lines.Without(prefix), rewrite(value); value != "" {
			lines = lines.With(prefix + value)
		}
	}
	return lines
}

func (c *section) breakRTPMap(r *table.SDPRow) {
	if c.media == nil || r.Optional {
		return
	}
	if r.Absent {
		const spare = "126"
		number, encoding, _ := strings.Cut(strings.TrimPrefix(example(r.Want.Pattern), "a=rtpmap:"), " ")
		if strings.HasPrefix(r.Text, "a=rtpmap:(") {
			number = spare
		}
		c.put(add, encoding, c.lines.Replace("m=", c.lines[0].String()+" "+number).With("a=rtpmap:"+number+" "+encoding))
		return
	}
	types, name := c.payloadTypes(r), "a=rtpmap "+r.Encoding()
	c.put(drop, name, c.eachFormatLine("rtpmap", types, func(string) string { return "" }))
	for _, way := range []struct {
		name    string
		rewrite func(string) string
	}{
		{"encoding", func(value string) string { return "X" + value }},
		{"clock rate", func(value string) string { return strings.Replace(value, "000", "001", 1) }},
	} {
		lines := c.eachFormatLine("rtpmap", types, way.rewrite)
		if !slices.ContainsFunc(lines, func(l sdp.Line) bool {
			return fits(r.Want.Pattern, l.String()) || fits(r.Want.Pattern, strings.TrimSuffix(l.String(), "/1"))
		}) {
			c.put(change, name+" "+way.name, lines)
		}
	}
}

// breakFMTP breaks the row in every payload type of its codec, since the check is content with the best.
func (c *section) breakFMTP(r *table.SDPRow) {
	if c.media == nil {
		return
	}
	types, name := c.payloadTypes(r.Codec), strings.TrimSpace("a=fmtp "+r.Codec.Encoding()+" "+r.Param)
	if len(types) == 0 {
		return
	}
	set := func(param, value string) sdp.Lines {
		return c.eachFormatLine("fmtp", types, func(fmtp string) string {
			params := slices.DeleteFunc(sdp.ParseParams(fmtp), func(p sdp.Param) bool { return p.Name == param })
			if value != "" {
				params = append(params, sdp.Param{Name: param, Value: value})
			}
			return params.String()
		})
	}
	switch mustLack := r.Absent || r.Want.Kind == table.Missing; {
	case r.Want.Kind == table.Unchecked:
	case mustLack && r.Param == "":
		c.put(add, name, set("mutant", "1"))
	case mustLack:
		c.put(add, name, set(r.Param, "1"))
	case r.Param == "" || strings.HasPrefix(r.Param, "("):
		if !r.Optional {
			c.put(drop, name, c.eachFormatLine("fmtp", types, func(string) string { return "" }))
		}
		if r.Want.Test == "evs-configuration" {
			c.put(change, name+" br", set("br", "7.2-8"))
			c.put(change, name+" bw", set("bw", "nb"))
		}
	default:
		if !r.Optional {
			c.put(drop, name, set(r.Param, ""))
		}
		for _, w := range c.wrongParams(r, types[0]) {
			c.put(w.way, strings.TrimSpace(name+" "+w.name), set(r.Param, w.text))
		}
	}
}

func (c *section) wrongParams(r *table.SDPRow, payloadType string) []wrong {
	number, _ := sdp.Number(payloadType)
	format, _ := c.media.Format(uint8(number))
	actual := format.Params.Or(r.Param, example(r.Want.Pattern))
	switch r.Want.Kind {
	case table.Tested:
		return failTest(r.Want.Test, actual, c.sample)
	case table.Like:
		if !fits(r.Want.Pattern, actual) { // another payload type of the codec is the one that passes
			actual = example(r.Want.Pattern)
		}
		return breakPattern(r.Want.Pattern, actual, 0)
	default:
		return nil
	}
}

// breakEffect makes an offer or answer do the opposite of what its step states, or lose a stream that must stay.
func breakEffect(effect casefile.Effect, s *sample) []mutation {
	const anyPort = 5998
	d := s.description()
	var all []mutation
	for i := range d.Media {
		m := &d.Media[i]
		c := section{sample: s, description: d, media: m}
		switch {
		case effect == casefile.Held && !m.Removed():
			c.put(change, "direction to sendrecv", m.WithDirection(sdp.SendRecv))
		case effect == casefile.Resumed && !m.Removed():
			c.put(change, "direction to inactive", m.WithDirection(sdp.Inactive))
		case !strings.HasPrefix(string(effect), string(m.Kind)) && (m.Removed() || !s.hadStream(i)):
		case m.Removed():
			c.put(change, "port 0 to "+strconv.Itoa(anyPort), m.WithPort(anyPort))
		default:
			c.put(change, "port to 0", m.WithPort(0))
		}
		all = append(all, c.mutations...)
	}
	return all
}

// hadStream reports whether a stream was agreed before the sample was sent.
func (s *sample) hadStream(index int) bool {
	earlier := s.earlier()
	if len(earlier) == 0 {
		return false
	}
	state := earlier[len(earlier)-1].State
	return state != nil && index < len(state.Streams) && !state.Streams[index].Removed
}

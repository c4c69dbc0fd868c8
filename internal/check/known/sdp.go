package known

import "strings"

// Media judges the type of a stream, as an m= line names it.
func Media(name string) []Problem { return lookUp("media", name) }

// SDPLine judges one line of a session description. For an fmtp line, codec is the encoding name of its payload type;
// if that is empty, the parameters of any codec in the table will do.
func SDPLine(line, codec string) []Problem {
	var c checker
	letter, value, _ := strings.Cut(line, "=")
	name, arg, _ := strings.Cut(value, ":")
	switch e := c.name(sets()["sdp-line"], letter); {
	case e == nil:
	case letter == "a":
		c.attribute(strings.TrimSpace(name), arg, codec)
	case letter == "b":
		if bandwidth := c.name(sets()["bandwidth"], name); bandwidth != nil {
			c.words(bandwidth, arg)
		}
	default:
		c.words(e, value)
	}
	return c.problems
}

func (c *checker) attribute(name, arg, codec string) {
	e := c.name(sets()["attribute"], name)
	_, afterFormat, _ := strings.Cut(strings.TrimSpace(arg), " ")
	switch {
	case e == nil:
	case e.name == "rtpmap":
		encoding := strings.Split(strings.TrimSpace(afterFormat), "/")
		if codec := c.name(sets()["codec"], encoding[0]); codec != nil {
			c.value(codec, encoding[1:])
		}
	case e.name == "fmtp":
		c.formatParameters(afterFormat, codec)
	case e.name == "rtcp-xr":
		for block := range strings.FieldsSeq(arg) {
			c.parameter(e.value[0].names, block)
		}
	default:
		c.words(e, arg)
	}
}

func (c *checker) formatParameters(text, codec string) {
	parameters := sets()["any-codec-parameter"]
	if !isOpen(codec) {
		e := sets()["codec"].find(codec)
		if e == nil {
			return
		}
		parameters = e.parameters
	}
	for param := range strings.SplitSeq(text, ";") {
		// A list of events, such as 0-15, has no name.
		if strings.Trim(param, "0123456789-,/ ") != "" {
			c.parameter(parameters, param)
		}
	}
}

package validate

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

func (d *draft) eachStream(rewrite func(*sdp.Media) sdp.Lines) {
	if description, err := sdp.Parse(d.sdp.Bytes()); err == nil {
		d.sdp = description.Rewrite(rewrite)
	}
}

// eachFormat rewrites what follows the payload type in each rtpmap or fmtp line.
func (d *draft) eachFormat(attribute string, rewrite func(string) string) {
	d.sdp = slices.Clone(d.sdp)
	for i, l := range d.sdp {
		if head, rest, _ := strings.Cut(l.Value, " "); l.Is('a', attribute) {
			d.sdp[i].Value = head + " " + rewrite(rest)
		}
	}
}

// lowerCaseEncodings rests on RFC 4855 3: encoding names and parameter names are compared without regard to case.
func lowerCaseEncodings(d *draft) {
	d.eachFormat("rtpmap", strings.ToLower)
	d.eachFormat("fmtp", func(params string) string {
		all := strings.Split(params, ";")
		for i, param := range all {
			name, _, _ := strings.Cut(param, "=")
			all[i] = strings.ToUpper(name) + param[len(name):]
		}
		return strings.Join(all, ";")
	})
}

func addAttributes(d *draft) {
	d.eachStream(func(m *sdp.Media) sdp.Lines { return m.With("a=x-unknown:1") })
}

func reorderAttributes(d *draft) {
	d.eachStream(func(m *sdp.Media) sdp.Lines {
		lines := slices.Clone(m.Lines)
		for _, lineType := range []byte("ba") {
			from := slices.IndexFunc(lines, func(l sdp.Line) bool { return l.Type == lineType })
			to := from
			for to >= 0 && to < len(lines) && lines[to].Type == lineType {
				to++
			}
			slices.Reverse(lines[max(from, 0):max(to, 0)])
		}
		return lines
	})
	d.eachFormat("fmtp", func(params string) string {
		all := cutAt(params, ';')
		slices.Reverse(all)
		return strings.Join(all, ";")
	})
}

// moveConnection gives each stream the session's c= line, and takes it from the session (RFC 4566 5.7).
func moveConnection(d *draft) {
	i := slices.IndexFunc(d.sdp, func(l sdp.Line) bool { return l.Type == 'c' || l.Type == 'm' })
	if i < 0 || d.sdp[i].Type != 'c' {
		return
	}
	connection := d.sdp[i]
	d.sdp = slices.Delete(slices.Clone(d.sdp), i, i+1)
	d.eachStream(func(m *sdp.Media) sdp.Lines { return slices.Insert(m.Without("c="), 1, connection) })
}

// flipDefaults states sendrecv and one audio channel where the UE leaves them out, and the reverse.
func flipDefaults(d *draft) {
	d.eachStream(func(m *sdp.Media) sdp.Lines {
		if m.Removed() || m.Direction() != sdp.SendRecv {
			return m.Lines
		}
		if _, stated := m.DirectionLine(); stated {
			return m.Without("a=sendrecv")
		}
		return m.WithDirection(sdp.SendRecv)
	})
	d.eachFormat("rtpmap", func(encoding string) string {
		if bare, stated := strings.CutSuffix(encoding, "/1"); stated || strings.HasSuffix(encoding, "/90000") {
			return bare
		}
		return encoding + "/1"
	})
}

package diff

import (
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// msdFields writes an MSD as lines of text, without the time of its incident.
func msdFields(part sip.Part) ([]byte, bool) {
	if !strings.EqualFold(part.Type, ecall.MSDType) {
		return nil, false
	}
	m, err := msd.Decode(part.Body)
	if err != nil {
		return fmt.Appendf(nil, "MSD of %d octets: %v", len(part.Body), err), len(part.Body) > 0
	}
	m.Timestamp = min(m.Timestamp, 1) // 0 means unknown, which is a difference
	text := fmt.Appendf(nil, "MSD of %d octets", len(part.Body))
	for _, f := range m.Fields() {
		text = fmt.Appendf(text, "\r\nMSD %s: %s", f.Name, f.Value)
	}
	return text, true
}

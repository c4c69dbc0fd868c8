package shortmessage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/ue/internal/event"
)

// maxIncomplete is how many concatenated messages may lack a part. Past that the oldest is dropped.
const maxIncomplete = 16

// incoming is a message and the parts of it that have come, by their numbers.
type incoming struct {
	from      sms.Address
	reference uint16
	total     int
	texts     map[int]string
}

// onDeliver shows a message once all its parts are there, in whatever order they came.
func (s *Service) onDeliver(t *sms.TPDU) {
	part := t.Part()
	in := &incoming{from: t.Address, reference: part.Reference, total: part.Total, texts: map[int]string{}}
	if i := slices.IndexFunc(s.incomplete, in.isSame); i >= 0 {
		in = s.incomplete[i]
		s.incomplete = slices.Delete(s.incomplete, i, i+1)
	}
	if in.texts[part.Number] = t.Text; t.Coding.Alphabet() == sms.Octet {
		in.texts[part.Number] = fmt.Sprintf("<%x>", t.Data)
	}
	if len(in.texts) < in.total {
		s.keep(in)
		return
	}
	var text strings.Builder
	for number := 1; number <= in.total; number++ {
		text.WriteString(in.texts[number])
	}
	s.agent.Emit(event.SMSReceived, in.from.String()+" "+text.String())
}

func (in *incoming) isSame(other *incoming) bool {
	return in.from == other.from && in.reference == other.reference && in.total == other.total
}

func (s *Service) keep(in *incoming) {
	if len(s.incomplete) == maxIncomplete {
		s.agent.Emit(event.Error, "dropped an SMS from "+s.incomplete[0].from.String()+" that still lacks a part")
		s.incomplete = s.incomplete[1:]
	}
	s.incomplete = append(s.incomplete, in)
}

package report

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

// CallSpool takes the calls of one file in the order in which they end, and gives them back in the order of the file.
// Memory does not grow with their number. The zero CallSpool is ready, and must be closed.
type CallSpool struct {
	text  scratch
	index scratch // a spooledCall for each number of a call
}

// spooledCall says where the JSON of a call is. It is zero for a call that was not picked.
type spooledCall struct{ Call, Findings extent }

type extent struct{ Offset, Size int64 }

// Add takes a finished call.
func (s *CallSpool) Add(c InspectedCall) error {
	if err := s.add(c); err != nil {
		return fmt.Errorf("cannot keep the calls in a temporary file: %w", err)
	}
	return nil
}

func (s *CallSpool) add(c InspectedCall) (err error) {
	var at spooledCall
	if at.Call, err = spoolItems(&s.text, []InspectedCall{c}); err != nil {
		return err
	}
	if at.Findings, err = spoolItems(&s.text, c.Findings); err != nil {
		return err
	}
	record, _ := binary.Append(nil, binary.LittleEndian, at) // its size is fixed
	return s.index.writeAt(record, int64(c.Number-1)*int64(len(record)))
}

func spoolItems[T InspectedCall | Finding](into *scratch, items []T) (extent, error) {
	text, err := itemsOfFile(items)
	if err != nil || len(text) == 0 {
		return extent{}, err
	}
	at := extent{into.size, int64(len(text))}
	return at, into.writeAt(text, at.Offset)
}

// Close gives up the room.
func (s *CallSpool) Close() {
	s.text.close()
	s.index.close()
}

func theCall(c spooledCall) extent     { return c.Call }
func itsFindings(c spooledCall) extent { return c.Findings }

// eachText visits one part of every call that has it, as items of a JSON list.
func (s *CallSpool) eachText(part func(spooledCall) extent, visit func([]byte) error) error {
	index := bufio.NewReader(io.NewSectionReader(&s.index, 0, s.index.size))
	var c spooledCall
	for range s.index.size / int64(binary.Size(c)) {
		if err := binary.Read(index, binary.LittleEndian, &c); err != nil {
			return err
		}
		at := part(c)
		if at.Size == 0 {
			continue
		}
		text := make([]byte, at.Size)
		if _, err := s.text.ReadAt(text, at.Offset); err != nil {
			return err
		}
		if err := visit(text); err != nil {
			return err
		}
	}
	return nil
}

// eachFinding visits the findings of a file: its own, and then call by call.
func (s *CallSpool) eachFinding(own []Finding, visit func([]Finding) error) error {
	if err := visit(own); err != nil {
		return err
	}
	return s.eachText(itsFindings, func(text []byte) error {
		var findings []Finding
		if err := json.Unmarshal(slices.Concat([]byte("["), text, []byte("]")), &findings); err != nil {
			return err
		}
		return visit(findings)
	})
}

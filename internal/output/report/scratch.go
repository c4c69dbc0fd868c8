package report

import (
	"bytes"
	"os"
)

// maxInMemory is the size from which a scratch moves into a temporary file. Most reports never need one.
const maxInMemory = 1 << 20

// scratch is room for bytes at any offset. What was never written reads as zeros.
type scratch struct {
	memory []byte
	file   *os.File
	name   string // of the file, if it is still to be removed
	size   int64
}

func (s *scratch) writeAt(data []byte, offset int64) error {
	s.size = max(s.size, offset+int64(len(data)))
	if s.file == nil && s.size <= maxInMemory {
		s.memory = append(s.memory, make([]byte, int(s.size)-len(s.memory))...)
		copy(s.memory[offset:], data)
		return nil
	}
	if s.file == nil {
		if err := s.moveToFile(); err != nil {
			return err
		}
	}
	_, err := s.file.WriteAt(data, offset)
	return err
}

func (s *scratch) moveToFile() (err error) {
	if s.file, err = os.CreateTemp("", "imsloop-*.tmp"); err != nil {
		return err
	}
	// A file without a name leaves nothing behind after a crash. Where an open one cannot be removed, close does it.
	if os.Remove(s.file.Name()) != nil {
		s.name = s.file.Name()
	}
	_, err = s.file.Write(s.memory)
	s.memory = nil
	return err
}

// ReadAt makes the scratch an io.ReaderAt.
func (s *scratch) ReadAt(into []byte, offset int64) (int, error) {
	if s.file == nil {
		return bytes.NewReader(s.memory).ReadAt(into, offset)
	}
	return s.file.ReadAt(into, offset)
}

func (s *scratch) close() {
	if s.file != nil {
		_ = s.file.Close()
	}
	if s.name != "" {
		_ = os.Remove(s.name)
	}
	*s = scratch{}
}

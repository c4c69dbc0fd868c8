package outdir

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path"

	"github.com/imsloop/imsloop/internal/output/report"
)

// headSize is how much of a file is read to tell whether we wrote it.
const headSize = 2048

// marks are what the head of each of our files holds, blanks aside. A file has one of its name's marks.
var marks = map[string][]string{
	pageFile:            {"<title>imsloop</title>"},
	keysFile:            {"#ESPsessionkeysforWireshark"},
	junitFile:           {`<?xmlversion="1.0"encoding="UTF-8"?><testsuitesname="imsloop"`},
	report.DocumentFile: {`{"format":1,"cases":[`, `{"format":1,"files":[`},
	report.MessagesFile: {`{"format":1,"messages":[`},
}

var (
	errForeign = errors.New("something that imsloop did not write is in the way; move it, or name another folder")
	errLink    = errors.New("it is a link, which imsloop neither follows nor replaces")
)

// mayReplace returns nil if name does not exist, or is a file that has our mark or is vouched for.
func (d *Dir) mayReplace(name string, vouched bool) error {
	info, err := d.root.Lstat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
	case info.Mode()&fs.ModeSymlink != 0:
		err = errLink
	case !info.Mode().IsRegular() || !vouched && !d.hasMark(name):
		err = errForeign
	default:
		return nil
	}
	return d.cannotWrite(name, err)
}

func (d *Dir) hasMark(name string) bool {
	if info, err := d.root.Lstat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := d.root.Open(name)
	if err != nil {
		return false
	}
	defer f.Close()
	head, _ := io.ReadAll(io.LimitReader(f, headSize))
	// A crash may have left a file cut short, or filled with zeros.
	head = bytes.Join(bytes.Fields(bytes.TrimRight(head, "\x00")), nil)
	for _, mark := range marks[path.Base(name)] {
		if bytes.Contains(head, []byte(mark)) || bytes.HasPrefix([]byte(mark), head) && isBlank(f) {
			return true
		}
	}
	return false
}

// isBlank reports whether all that is left of a file is zeros.
func isBlank(f io.Reader) bool {
	for rest := bufio.NewReader(f); ; {
		if b, err := rest.ReadByte(); err != nil || b != 0 {
			return errors.Is(err, io.EOF)
		}
	}
}

// makeFolder makes a folder and those above it, and follows no link on the way.
func (d *Dir) makeFolder(name string) error {
	if parent := path.Dir(name); parent != "." {
		if err := d.makeFolder(parent); err != nil {
			return err
		}
	}
	info, err := d.root.Lstat(name)
	switch {
	case err != nil:
		err = d.root.MkdirAll(name, 0o777)
	case info.Mode()&fs.ModeSymlink != 0:
		err = errLink
	case !info.IsDir():
		err = errForeign
	}
	if err != nil {
		return d.cannotWrite(name, err)
	}
	return nil
}

func (d *Dir) cannotWrite(name string, err error) error {
	return cannotWrite(path.Join(d.root.Name(), name), err)
}

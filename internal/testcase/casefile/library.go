package casefile

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

const (
	extension      = ".yaml"
	defaultsFolder = "defaults"
)

// Library is the built-in cases and default messages. It is safe for concurrent use, and reads each file once.
type Library struct {
	words    *table.Vocabulary
	ids      []string
	cases    map[string]func() (*File, error)
	defaults func() ([]*Default, error)
}

// NewLibrary takes the built-in files, and no others: a folder for each specification, and the default messages in "defaults".
func NewLibrary(tree fs.FS, words *table.Vocabulary) *Library {
	l := &Library{words: words, cases: map[string]func() (*File, error){}}
	l.defaults = sync.OnceValues(func() ([]*Default, error) { return readDefaults(tree, words) })
	names, _ := fs.Glob(tree, "*/*"+extension)
	for _, name := range names {
		if path.Dir(name) == defaultsFolder {
			continue
		}
		id := strings.TrimSuffix(name, extension)
		l.ids = append(l.ids, id)
		l.cases[id] = sync.OnceValues(func() (*File, error) {
			text, root, err := readBuiltIn(tree, name)
			if err != nil {
				return nil, err
			}
			return newFile(id, builtInName(name), text, root)
		})
	}
	slices.SortFunc(l.ids, CompareIDs)
	return l
}

func readBuiltIn(tree fs.FS, name string) (text string, root *yamlfile.Node, err error) {
	data, err := fs.ReadFile(tree, name)
	if err != nil {
		return "", nil, err
	}
	text = string(data)
	root, err = yamlfile.ParseBuiltIn(builtInName(name), text)
	return text, root, err
}

// builtInName is where a built-in file stands in the source tree.
func builtInName(name string) string { return "scenarios/" + name }

// Defaults lists the default messages.
func (l *Library) Defaults() ([]*Default, error) { return l.defaults() }

// IDs lists the built-in cases in the order of their clauses.
func (l *Library) IDs() []string { return slices.Clone(l.ids) }

// Open returns a case named by its ID, by a bare clause, or by the path of a file.
func (l *Library) Open(name string) (*File, error) {
	if !isPath(name) {
		f, err := l.ByName(name)
		if info, statErr := os.Stat(name); err == nil || statErr != nil || info.IsDir() {
			return f, err
		}
	}
	return openPath(name)
}

func isPath(name string) bool {
	ext := strings.ToLower(filepath.Ext(name))
	return ext == extension || ext == ".yml"
}

func openPath(name string) (*File, error) {
	data, err := textfile.ReadBytes(name)
	if err != nil {
		return nil, err
	}
	id := filepath.Base(name)
	if isPath(id) {
		id = strings.TrimSuffix(id, filepath.Ext(id))
	}
	return Parse(id, name, data)
}

// Parse reads the text of a user's case file. The name is what findings cite, and where its includes are looked for.
func Parse(id, name string, data []byte) (*File, error) {
	root, err := yamlfile.Parse(name, data)
	if err != nil {
		return nil, err
	}
	text, _ := textfile.Decode(name, data) // as Parse has done
	f, err := newFile(id, name, text, root)
	if err == nil {
		f.own = true
	}
	return f, err
}

// ParseDraft is Parse for a text from someone who may not read files. It can include only built-in cases.
func ParseDraft(name string, data []byte) (*File, error) {
	f, err := Parse(strings.TrimSuffix(name, extension), name, data)
	if err == nil {
		f.draft = true
	}
	return f, err
}

// ByName returns a built-in case by its ID or bare clause. It reads nothing from disk.
func (l *Library) ByName(name string) (*File, error) {
	if open, ok := l.cases[name]; ok {
		return open()
	}
	if ids := l.Named(name); len(ids) > 0 {
		return l.cases[ids[0]]()
	}
	spellings := l.IDs()
	for i, id := range spellings {
		if !strings.Contains(name, "/") {
			spellings[i] = path.Base(id)
		}
	}
	if nearest := suggest.Nearest(name, spellings); nearest != "" {
		return nil, fmt.Errorf("there is no case %q; did you mean %q?", name, nearest)
	}
	return nil, fmt.Errorf(`there is no case %q; "imsloop list" shows them all`, name)
}

// Named lists the IDs that a name may stand for. It means the first: where two parts of the specification
// have a clause, that of the lower part.
func (l *Library) Named(name string) []string {
	var ids []string
	for _, id := range l.ids {
		if strings.EqualFold(id, name) || strings.EqualFold(path.Base(id), name) {
			ids = append(ids, id)
		}
	}
	return ids
}

// included returns the file that one file names. A bare clause means first the one of the same specification.
func (l *Library) included(name string, from *File) (*File, error) {
	if isPath(name) && from.draft {
		return nil, fmt.Errorf(`a case in the page can include only built-in cases; to include %q, save it and run "imsloop validate"`, name)
	}
	if isPath(name) && from.own {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(from.Name), name)
		}
		return openPath(name)
	}
	if open, ok := l.cases[path.Join(path.Dir(from.ID), name)]; ok {
		return open()
	}
	return l.ByName(name)
}

// CompareIDs orders runs of digits by value, so that C.9 comes before C.11.
func CompareIDs(a, b string) int {
	for a != "" && b != "" {
		na, nb := leadingDigits(a), leadingDigits(b)
		if na == 0 || nb == 0 {
			na, nb = 1, 1
		}
		if c := cmp.Or(cmp.Compare(na, nb), cmp.Compare(a[:na], b[:nb])); c != 0 {
			return c
		}
		a, b = a[na:], b[nb:]
	}
	return cmp.Compare(a, b)
}

func leadingDigits(s string) (n int) {
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}

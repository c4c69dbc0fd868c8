package runner

import (
	"io/fs"

	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss"
)

// NewLibrary reads a tree of case files in the language that the SS speaks.
func NewLibrary(tree fs.FS) *casefile.Library { return casefile.NewLibrary(tree, ss.Vocabulary()) }

// Load resolves a case, named as on the command line, for playing. A mistake of its author is an error.
func Load(library *casefile.Library, name string, asPrinted bool) (*casefile.Plan, error) {
	if asPrinted {
		return library.Load(name, casefile.AsPrinted())
	}
	return library.Load(name, casefile.Reading{})
}

// Package scenarios runs TS 34.229 cases between the reference UE and the System Simulator, from Go.
// It also holds the built-in case files, one for each clause, and the default messages beneath them.
package scenarios

import (
	"embed"
	"io/fs"
	"sync"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

//go:embed defaults 34.229-1 34.229-5 extra
var files embed.FS

// Files is the built-in case files: the case "34.229-1/C.11a" is "34.229-1/C.11a.yaml".
func Files() fs.FS { return files }

var library = sync.OnceValue(func() *casefile.Library { return runner.NewLibrary(files) })

// IDs lists the built-in cases.
func IDs() []string { return library().IDs() }

package viewer

import (
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestEveryImportIsExportedByAnEarlierModule(t *testing.T) {
	script := pageShell().after
	exports := map[string][]string{}
	imports := regexp.MustCompile(`const \{(.*)\} = modules\['(.*)'\];`)
	for _, module := range regexp.MustCompile(`(?s)\nmodules\['(.*?)'\] = (.*?)\nreturn \{([^\n]*)\};\n\}\)\(\);`).FindAllStringSubmatch(script, -1) {
		for _, line := range imports.FindAllStringSubmatch(module[2], -1) {
			for name := range strings.SplitSeq(line[1], ", ") {
				if !slices.Contains(exports[line[2]], name) {
					t.Errorf("%s imports %s, which %s does not export, or the two import each other", module[1], name, line[2])
				}
			}
		}
		exports[module[1]] = strings.Split(module[3], ", ")
	}
	files, _ := fs.Glob(assets, "assets/*.js")
	for _, file := range files {
		if exports[path.Base(file)] == nil {
			t.Errorf("nothing imports %s", file)
		}
	}
	if left := regexp.MustCompile(`(?m)^(import|export) .*`).FindString(script); left != "" {
		t.Errorf("the linker does not understand %q", left)
	}
}

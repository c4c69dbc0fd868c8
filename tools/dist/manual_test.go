package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

func TestEveryLinkWorksInAnArchive(t *testing.T) {
	files := must(readManual(os.DirFS("../..")))
	data := must(zipped("folder", files))
	archive := must(zip.NewReader(bytes.NewReader(data), int64(len(data))))
	links := 0
	for _, page := range files {
		if path.Ext(page.path) != ".md" {
			continue
		}
		for _, rest := range strings.Split(string(page.data), "](")[1:] {
			target := rest[:strings.IndexAny(rest, "#)")]
			if target == "" || strings.Contains(target, "://") {
				continue
			}
			links++
			if _, err := fs.Stat(archive, path.Join("folder", path.Dir(page.path), target)); err != nil {
				t.Errorf("%s links to %s, which the archive lacks", page.path, target)
			}
		}
	}
	if links == 0 {
		t.Error("the archive has no page with a link")
	}
}

package main

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
)

// manual is what every archive holds beside the program. The case files are there because findings cite their lines.
var manual = []string{
	"README.md", "docs", "examples", "scenarios/34.229-1", "scenarios/34.229-5", "scenarios/extra", "scenarios/defaults",
}

// relativeLink finds the path in a Markdown link that has no scheme.
var relativeLink = regexp.MustCompile(`\]\(([\w./-]+)(?:#[^)\s]*)?\)`)

// readManual reads the manual, and any other file that one of its pages links to, so that the links work in an archive.
func readManual(sources fs.FS) ([]file, error) {
	var names []string
	for _, root := range manual {
		err := fs.WalkDir(sources, root, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				names = append(names, name)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	var files []file
	for i := 0; i < len(names); i++ { // names grows by the files that are linked to
		data, err := fs.ReadFile(sources, names[i])
		if err != nil {
			return nil, err
		}
		files = append(files, file{path: names[i], mode: 0o644, data: data})
		if path.Ext(names[i]) != ".md" {
			continue
		}
		for _, link := range relativeLink.FindAllSubmatch(data, -1) {
			target := path.Join(path.Dir(names[i]), string(link[1]))
			info, err := fs.Stat(sources, target)
			if err != nil {
				return nil, fmt.Errorf("%s has a broken link: %w", names[i], err)
			}
			if !info.IsDir() && !slices.Contains(names, target) {
				names = append(names, target)
			}
		}
	}
	return files, nil
}

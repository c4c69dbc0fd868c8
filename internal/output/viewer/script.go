package viewer

import (
	"fmt"
	"regexp"
	"strings"
)

// linkScript joins a module and those that it imports into one script, in which each keeps a scope of its own.
// A page opened from disk cannot load modules. Only the two forms of import and export below are understood.
func linkScript(entry string, read func(name string) string) string {
	var (
		importLine = regexp.MustCompile(`(?m)^import (\{[^}]*\}) from '\./([\w-]+\.js)';$`)
		exportWord = regexp.MustCompile(`(?m)^export ((?:async function|function|const) (\w+))`)
		script     strings.Builder
		linked     = map[string]bool{}
		link       func(name string)
	)
	link = func(name string) {
		if linked[name] {
			return
		}
		linked[name] = true
		source := read(name)
		for _, match := range importLine.FindAllStringSubmatch(source, -1) {
			link(match[2])
		}
		var exports []string
		for _, match := range exportWord.FindAllStringSubmatch(source, -1) {
			exports = append(exports, match[2])
		}
		source = exportWord.ReplaceAllString(importLine.ReplaceAllString(source, "const $1 = modules['$2'];"), "$1")
		fmt.Fprintf(&script, "modules['%s'] = (() => {\n%sreturn {%s};\n})();\n", name, source, strings.Join(exports, ", "))
	}
	link(entry)
	return "'use strict';\n{\nconst modules = {};\n" + script.String() + "}\n"
}

package outdir

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// Bounds on the folder of a case, which keep its path usable on every system.
const (
	maxDepth   = 8
	maxSegment = 60 // characters
)

// reserved matches the names that Windows keeps for devices, and those of our own files.
var reserved = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|\.(json|xml|html|pcapng|svg|mmd|amr|awb|h264|tmp)$`)
})

// folders counts how often each folder was asked for, in lower case because some file systems ignore case.
type folders map[string]int

// claim returns a folder of its own for a case ID: the ID itself if that is harmless and new.
func (f folders) claim(id string) string {
	name := folderOf(id)
	return name + f.suffix(name)
}

// suffix tells apart those who ask for one name.
func (f folders) suffix(name string) string {
	key := strings.ToLower(name)
	if f[key]++; f[key] > 1 {
		return fmt.Sprintf("~%d", f[key])
	}
	return ""
}

func folderOf(id string) string {
	var segments []string
	for _, segment := range strings.FieldsFunc(id, func(r rune) bool { return r == '/' || r == '\\' }) {
		segments = append(segments, harmless(segment))
	}
	if len(segments) == 0 {
		segments = []string{"_"}
	}
	return strings.Join(segments[max(0, len(segments)-maxDepth):], "/")
}

func harmless(segment string) string {
	runes := []rune(segment)
	runes = runes[:min(len(runes), maxSegment)]
	for i, r := range runes {
		innerDot := r == '.' && i > 0 && i < len(runes)-1
		if !innerDot && r != '-' && !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			runes[i] = '_'
		}
	}
	if reserved().MatchString(string(runes)) {
		return strings.ReplaceAll(string(runes), ".", "_") + "_"
	}
	return string(runes)
}

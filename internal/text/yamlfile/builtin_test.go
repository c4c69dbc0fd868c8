package yamlfile

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestBuiltInFilesReadAsTheLibraryReadsThem(t *testing.T) {
	names, _ := filepath.Glob("../../../scenarios/*/*.yaml")
	if len(names) == 0 {
		t.Fatal("there are no built-in files")
	}
	// The short cut is there for the start-up of the core cases, so they and the default messages must take it.
	core := regexp.MustCompile(`defaults|\b(8\.29|C\.11a|C\.24|C\.47|H\.17\.[12])\.yaml$`)
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		want, err := Parse(name, data)
		if err != nil {
			t.Fatal(err)
		}
		got, err := ParseBuiltIn(name, string(data))
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Errorf("%s: %v (-library +short cut):\n%s", name, err, diff)
		}
		if _, plain := parsePlain(name, string(data)); !plain && core.MatchString(name) {
			t.Errorf("%s does not take the short cut", name)
		}
	}
}

func TestShortCutLeavesOtherYAMLToTheLibrary(t *testing.T) {
	for _, text := range []string{
		"", "a:", "a:\nb: c", "a: b\n  c", "a: 'b'", `a: "b\"c"`, "a: &x b\nc: *x", "a: []", "a: [b,c]", "a: [b,\n  c]",
		"a: {b}", "a: |-\n  b", "a: |\n  b\n\n  c", "a: >\n  b\n    c", "a:\n- b", "a: b\r\n", "a : c", "---\na: b", "a: b: c",
	} {
		if n, ok := parsePlain("file", text); ok {
			t.Errorf("%q was read as %+v", text, n)
		}
	}
}

package yamlfile

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestBuiltInFilesReadAsTheLibraryReadsThem(t *testing.T) {
	names, _ := filepath.Glob("../../../scenarios/*/*.yaml")
	plain := 0
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		want, err := Parse(name, data)
		if err != nil {
			t.Fatal(err)
		}
		got, err := ParseBuiltIn(name, data)
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Errorf("%s: %v (-library +short cut):\n%s", name, err, diff)
		}
		if _, ok := parsePlain(name, string(data)); ok {
			plain++
		}
	}
	if len(names) == 0 || plain < len(names)*3/4 {
		t.Errorf("only %d of %d files take the short cut", plain, len(names))
	}
}

func TestShortCutLeavesOtherYAMLToTheLibrary(t *testing.T) {
	for _, text := range []string{
		"", "a:", "a:\nb: c", "a: b\n  c", "a: b # c", "a: 'b'", `a: "b\"c"`, "a: &x b\nc: *x", "a: []", "a: [b,c]", "a: [b,\n  c]",
		"a: {b}", "a: |-\n  b", "a: |\n  b\n\n  c", "a: >\n  b\n    c", "a:\n- b", "a: b\r\n", "a b: c", "---\na: b", "a: b: c",
	} {
		if n, ok := parsePlain("file", text); ok {
			t.Errorf("%q was read as %+v", text, n)
		}
	}
}

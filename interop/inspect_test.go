//go:build interop

package interop

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

var tsharkOpensESP = []string{"-o", "esp.enable_null_encryption_decode_heuristic:TRUE"}

// Each capture of the reader's tests holds three messages, for tshark as for us, and so does its pcapng form.
func TestInspectFindsWhatTsharkFinds(t *testing.T) {
	paths, _ := filepath.Glob("../internal/record/capture/testdata/*.pcap")
	if len(paths) == 0 {
		t.Fatal("no captures")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			var theirs []string
			for _, row := range tsharkFields(t, path, "sip", tsharkOpensESP, "sip.Call-ID") {
				theirs = append(theirs, strings.Split(row[0], ",")...)
			}
			if len(theirs) != 3 {
				t.Fatalf("tshark finds %q", theirs)
			}
			converted := filepath.Join(t.TempDir(), "converted.pcapng")
			output(t, tool(t, "editcap", "tshark"), "-F", "pcapng", path, converted)
			for _, file := range []string{path, converted} {
				// The messages keep the Via they were written with, whatever carries them, so some draw a finding.
				stdout, _ := command(t, imsloop(t), "inspect", "--json", file).Output()
				var ours struct {
					Files []struct {
						Messages int
						Calls    []struct{ Title string }
					}
				}
				must(t, json.Unmarshal(stdout, &ours))
				if f := ours.Files[0]; f.Messages != len(theirs) || len(f.Calls) != len(theirs) {
					t.Fatalf("%s: %+v", file, f)
				}
				for i, callID := range theirs {
					if title := ours.Files[0].Calls[i].Title; !strings.HasSuffix(title, callID) {
						t.Errorf("call %d is %q; tshark has %q", i+1, title, callID)
					}
				}
			}
		})
	}
}

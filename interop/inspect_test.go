//go:build interop

package interop

import (
	"encoding/json"
	"os"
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

// With the table that inspect derives from the subscriber's keys, tshark verifies every ESP packet and finds the same messages.
func TestTsharkOpensESPWithTheKeysOfInspect(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	usim, played, seen := filepath.Join(dir, "usim.yaml"), filepath.Join(dir, "played"), filepath.Join(dir, "seen")
	must(t, os.WriteFile(usim, []byte("subscriber: {k: 465b5ce8b199b49faa5f0a2ee238a6bc}\n"), 0o600))
	output(t, imsloop(t), "run", "34.229-1/C.11a", "--esp", "--config", usim, "--out", played)
	capture := filepath.Join(played, "34.229-1", "C.11a", "capture.pcapng")
	stdout, _ := output(t, imsloop(t), "inspect", capture, "--config", usim, "--out", seen, "--json")
	var ours struct{ Files []struct{ Messages int } }
	must(t, json.Unmarshal([]byte(stdout), &ours))

	table, err := os.ReadFile(filepath.Join(seen, "esp_sa"))
	must(t, err)
	options := []string{"-o", "esp.enable_encryption_decode:TRUE", "-o", "esp.enable_authentication_check:TRUE"}
	for row := range strings.Lines(string(table)) {
		if !strings.HasPrefix(row, "#") {
			options = append(options, "-o", "uat:esp_sa:"+strings.TrimSpace(row))
		}
	}
	messages, verified := 0, 0
	for _, row := range tsharkFields(t, capture, "esp or sip", options, "esp.spi", "esp.icv_good", "sip.CSeq.seq") {
		if row[1] == "1" || row[1] == "True" {
			verified++
		} else if row[0] != "" {
			t.Errorf("tshark cannot verify a packet with SPI %s", row[0])
		}
		if row[2] != "" {
			messages += 1 + strings.Count(row[2], ",")
		}
	}
	if verified == 0 || messages != ours.Files[0].Messages {
		t.Errorf("tshark verifies %d packets and finds %d messages; inspect finds %d", verified, messages, ours.Files[0].Messages)
	}
}

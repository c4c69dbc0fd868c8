package network_test

import (
	"testing"

	"github.com/imsloop/imsloop/internal/sim/network"
)

func TestParseAddrPort(t *testing.T) {
	const refused = ""
	for text, want := range map[string]string{
		"192.0.2.1:5060":          "192.0.2.1:5060",
		"[::1]:5060":              "[::1]:5060",
		"[::ffff:127.0.0.1]:5060": "127.0.0.1:5060",
		":5060":                   "127.0.0.1:5060",
		"localhost:0":             "127.0.0.1:0",
		"":                        refused,
		"::1":                     refused,
		"localhost":               refused,
		":65536":                  refused,
		"example.com:5060":        refused,
	} {
		got := refused
		if addr, err := network.ParseAddrPort(text); err == nil {
			got = addr.String()
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

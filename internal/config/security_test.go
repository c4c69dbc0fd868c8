package config

import (
	"strings"
	"testing"
)

func TestSecuritySettings(t *testing.T) {
	for _, null := range []string{"null", `"null"`, "NULL"} {
		c, err := Parse("c.yaml", []byte("esp: true\nue: {ipsec-suites: [null/AES-GCM]}\nss: {aka-algorithm: akav2-sha-256, encryption: "+null+"}"))
		if err != nil {
			t.Fatal(err)
		}
		if !c.ESP || c.UE.IPsecSuites[0].Algorithms().EAlg != "aes-gcm" || c.SS.Encryption != "null" || c.SS.AKAAlgorithm != "AKAv2-SHA-256" {
			t.Errorf("%s: got %+v", null, c)
		}
	}
	if _, err := Parse("c.yaml", []byte("\nue: {ipsec-suites: [hmac-sha1-96/aes-cbc]}")); err == nil ||
		!strings.HasPrefix(err.Error(), "c.yaml:2") || !strings.Contains(err.Error(), "hmac-sha-1-96/aes-cbc") {
		t.Errorf("got %v", err)
	}
}

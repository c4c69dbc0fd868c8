package esp

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/security/secagree"
)

// Row is one line of Wireshark's esp_sa table: a security association and its keys.
type Row struct {
	From, To netip.Prefix // the zero value matches any address
	SPI      uint32       // 0 matches any
	Keys     Keys
}

// Only is the prefix that holds one address.
func Only(addr netip.Addr) netip.Prefix { return netip.PrefixFrom(addr, addr.BitLen()) }

// tableName is an algorithm's name in Security-Client and in the table.
type tableName struct{ sip, table string }

// Wireshark refuses a table that names aes-gmac, so such a row is written as a comment with this prefix.
const unknownToWireshark = "#imsloop "

var (
	encryptionNames = []tableName{
		{secagree.Null, "NULL"},
		{secagree.AESCBC, "AES-CBC [RFC3602]"},
		{secagree.TripleDES, "TripleDES-CBC [RFC2451]"},
		{secagree.AESGCM, "AES-GCM with 16 octet ICV [RFC4106]"},
	}
	integrityNames = []tableName{
		{secagree.Null, "NULL"},
		{secagree.HMACSHA1, "HMAC-SHA-1-96 [RFC2404]"},
		{secagree.HMACMD5, "HMAC-MD5-96 [RFC2403]"},
		{secagree.AESGMAC, "AES-GMAC [RFC4543]"},
	}
)

// FormatTable writes an esp_sa file. It holds the keys in the clear.
func FormatTable(rows []Row) []byte {
	out := []byte("# ESP session keys for Wireshark: copy this file into the folder of a profile.\n")
	for _, r := range rows {
		family, spi := "IPv4", "*"
		if r.From.Addr().Is6() || r.To.Addr().Is6() {
			family = "IPv6"
		}
		if r.SPI != 0 {
			spi = fmt.Sprintf("0x%08x", r.SPI)
		}
		if r.Keys.Suite.Alg == secagree.AESGMAC {
			out = append(out, unknownToWireshark...)
		}
		out = fmt.Appendf(out, "%q,%q,%q,%q,%q,%q,%q,%q\n", family, formatPrefix(r.From), formatPrefix(r.To), spi,
			nameInTable(encryptionNames, r.Keys.Suite.EAlg), formatKey(r.Keys.Encryption),
			nameInTable(integrityNames, r.Keys.Suite.Alg), formatKey(r.Keys.Integrity))
	}
	return out
}

func nameInTable(names []tableName, sip string) string {
	if i := slices.IndexFunc(names, func(n tableName) bool { return n.sip == sip }); i >= 0 {
		return names[i].table
	}
	return sip
}

func formatPrefix(p netip.Prefix) string {
	switch {
	case !p.IsValid():
		return "*"
	case p.IsSingleIP():
		return p.Addr().String()
	}
	return p.String()
}

func formatKey(key []byte) string {
	if len(key) == 0 {
		return ""
	}
	return "0x" + hex.EncodeToString(key)
}

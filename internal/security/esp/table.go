package esp

import (
	"cmp"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/security/secagree"
)

// MaxTableRows is the most associations that ParseTable reads.
const MaxTableRows = 100_000

// Row is one line of Wireshark's esp_sa table: a security association and its keys.
type Row struct {
	From, To netip.Prefix // the zero value matches any address
	SPI      uint32       // 0 matches any
	Keys     Keys
}

// Matches reports whether the row is about a packet.
func (r Row) Matches(from, to netip.Addr, spi uint32) bool {
	covers := func(p netip.Prefix, a netip.Addr) bool { return !p.IsValid() || p.Contains(a.WithZone("")) }
	return (r.SPI == 0 || r.SPI == spi) && covers(r.From, from) && covers(r.To, to)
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
		{secagree.AESGCM, "AES-GCM [RFC4106]"},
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

// ParseTable reads an esp_sa file. An error starts with "line N: " and shows no key.
func ParseTable(text string) ([]Row, error) {
	var rows []Row
	number := 0
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		number++
		if line = strings.TrimPrefix(strings.TrimSpace(line), unknownToWireshark); line == "" || line[0] == '#' {
			continue
		}
		row, err := parseRow(line)
		if len(rows) == MaxTableRows {
			err = fmt.Errorf("more than the limit of %d associations", MaxTableRows)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// parseRow ignores the fields that newer versions of Wireshark add.
func parseRow(line string) (Row, error) {
	reader := csv.NewReader(strings.NewReader(line))
	reader.TrimLeadingSpace = true
	fields, err := reader.Read()
	if err != nil || len(fields) < 8 {
		return Row{}, errors.New("expected 8 fields in quotes: IP version, source, destination, SPI, encryption, its key, authentication, its key")
	}
	var r Row
	var errs [7]error
	r.From, errs[0] = parsePrefix("source", fields[1])
	r.To, errs[1] = parsePrefix("destination", fields[2])
	r.SPI, errs[2] = parseSPI(fields[3])
	r.Keys.Suite.EAlg, errs[3] = nameInSIP("encryption", encryptionNames, fields[4])
	r.Keys.Encryption, errs[4] = parseKey("encryption", fields[5])
	r.Keys.Suite.Alg, errs[5] = nameInSIP("authentication", integrityNames, fields[6])
	r.Keys.Integrity, errs[6] = parseKey("authentication", fields[7])
	if err = cmp.Or(errs[:]...); err == nil {
		_, err = NewCodec(r.Keys)
	}
	return r, err
}

func nameInSIP(what string, names []tableName, table string) (string, error) {
	known := make([]string, len(names))
	for i, n := range names {
		if known[i] = n.table; strings.EqualFold(n.table, table) {
			return n.sip, nil
		}
	}
	return "", fmt.Errorf("the %s algorithm is none of those of IMS: %s", what, strings.Join(known, ", "))
}

func parsePrefix(what, text string) (netip.Prefix, error) {
	if text == "*" || text == "" {
		return netip.Prefix{}, nil
	}
	if addr, err := netip.ParseAddr(text); err == nil {
		return Only(addr), nil
	}
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		return prefix, fmt.Errorf("the %s is not an IP address, a prefix or *", what)
	}
	return prefix, nil
}

func parseSPI(text string) (uint32, error) {
	if text == "*" || text == "" {
		return 0, nil
	}
	spi, err := strconv.ParseUint(text, 0, 32)
	if err != nil || spi == 0 {
		return 0, errors.New("the SPI is not * or a number from 1 to 0xffffffff")
	}
	return uint32(spi), nil
}

// parseKey takes a key without 0x as text, as Wireshark does.
func parseKey(what, text string) ([]byte, error) {
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	if !isHex {
		return []byte(text), nil
	}
	key, err := hex.DecodeString(digits)
	if err != nil {
		return nil, fmt.Errorf("the %s key is not an even number of hexadecimal digits", what)
	}
	return key, nil
}

package esp

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"slices"

	"github.com/imsloop/imsloop/internal/security/secagree"
)

// Why a packet does not open.
var (
	ErrShort   = errors.New("the packet is too short for ESP with these algorithms")
	ErrICV     = errors.New("the ICV is wrong")
	ErrPadding = errors.New("the padding is wrong")
)

// The values of Packet.NextHeader that IMS uses. A packet with NoNextHeader is a dummy (RFC 4303 2.6).
const (
	TCP          = 6
	UDP          = 17
	NoNextHeader = 59
)

const (
	headerSize  = 8 // SPI and sequence number
	trailerSize = 2 // pad length and next header
	hmacICVSize = 12
	gcmICVSize  = 16
	gcmIVSize   = 8
	wordSize    = 4
)

// Header is the part of a packet that is never encrypted.
type Header struct{ SPI, Sequence uint32 }

// ParseHeader reads the start of a packet.
func ParseHeader(raw []byte) (Header, error) {
	if len(raw) < headerSize {
		return Header{}, ErrShort
	}
	return Header{SPI: binary.BigEndian.Uint32(raw), Sequence: binary.BigEndian.Uint32(raw[4:])}, nil
}

func (h Header) bytes() []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, h.SPI), h.Sequence)
}

// Packet is an ESP packet in the clear.
type Packet struct {
	Header
	NextHeader byte
	Payload    []byte // in transport mode, a UDP datagram or a TCP segment with its header
}

// Codec seals and opens packets with one set of keys. It serves one goroutine at a time.
type Codec struct {
	mac   hash.Hash    // nil with aes-gcm and aes-gmac
	block cipher.Block // for CBC
	aead  cipher.AEAD
	salt  []byte
	gmac  bool // the AEAD encrypts nothing (RFC 4543)

	ivSize, padTo, icvSize int
}

// NewCodec fails when the suite is not one of Suites, or a key has the wrong length.
func NewCodec(keys Keys) (*Codec, error) {
	if !slices.Contains(Suites(), keys.Suite) {
		return nil, unsupported(keys.Suite)
	}
	c := &Codec{padTo: wordSize, icvSize: hmacICVSize}
	switch keys.Suite.Alg {
	case secagree.HMACMD5:
		c.mac = hmac.New(md5.New, keys.Integrity)
	case secagree.HMACSHA1:
		c.mac = hmac.New(sha1.New, keys.Integrity)
	case secagree.AESGMAC:
		c.gmac = true
		return c, c.useGCM(keys.Integrity)
	default:
		return c, c.useGCM(keys.Encryption)
	}
	var err error
	switch keys.Suite.EAlg {
	case secagree.AESCBC:
		c.block, err = aes.NewCipher(keys.Encryption)
	case secagree.TripleDES:
		c.block, err = des.NewTripleDESCipher(keys.Encryption)
	default:
		return c, nil
	}
	if err != nil {
		return nil, fmt.Errorf("a key of %d octets does not suit %s", len(keys.Encryption), keys.Suite.EAlg)
	}
	c.ivSize, c.padTo = c.block.BlockSize(), c.block.BlockSize()
	return c, nil
}

func (c *Codec) useGCM(keyAndSalt []byte) error {
	split := max(len(keyAndSalt)-saltSize, 0)
	block, err := aes.NewCipher(keyAndSalt[:split])
	if err != nil {
		return fmt.Errorf("%d octets are not an AES key followed by a salt of 4", len(keyAndSalt))
	}
	c.salt, c.ivSize, c.icvSize = keyAndSalt[split:], gcmIVSize, gcmICVSize
	c.aead, err = cipher.NewGCM(block)
	return err
}

// Seal protects a packet. The IV follows from the SPI and the sequence number, so no pair of them may be sealed twice
// with one key: GCM takes them as they are, and CBC takes them encrypted (NIST SP 800-38A, appendix C).
func (c *Codec) Seal(p Packet) []byte {
	iv := make([]byte, c.ivSize)
	copy(iv, p.bytes())
	if c.block != nil {
		c.block.Encrypt(iv, iv)
	}
	return c.seal(p, iv)
}

func (c *Codec) seal(p Packet, iv []byte) []byte {
	start, padding := headerSize+len(iv), (c.padTo-(len(p.Payload)+trailerSize)%c.padTo)%c.padTo
	raw := make([]byte, 0, start+len(p.Payload)+padding+trailerSize+sha1.Size)
	raw = append(append(append(raw, p.bytes()...), iv...), p.Payload...)
	for i := range padding {
		raw = append(raw, byte(i+1))
	}
	raw = append(raw, byte(padding), p.NextHeader)
	switch {
	case c.gmac:
		return append(raw, c.aead.Seal(nil, c.nonce(raw), nil, raw)...)
	case c.aead != nil:
		return c.aead.Seal(raw[:start], c.nonce(raw), raw[start:], p.bytes())
	case c.block != nil:
		cipher.NewCBCEncrypter(c.block, iv).CryptBlocks(raw[start:], raw[start:])
	}
	return append(raw, c.icv(raw)...)
}

func (c *Codec) nonce(raw []byte) []byte {
	return slices.Concat(c.salt, raw[headerSize:headerSize+gcmIVSize])
}

func (c *Codec) icv(covered []byte) []byte {
	c.mac.Reset()
	c.mac.Write(covered)
	return c.mac.Sum(nil)[:hmacICVSize]
}

// Open verifies a packet and decrypts it. It does not change raw, but the payload may be a part of it.
// With ErrPadding the ICV was right, so the two ends differ in the encryption algorithm or its key.
func (c *Codec) Open(raw []byte) (Packet, error) {
	header, err := ParseHeader(raw)
	start, end := headerSize+c.ivSize, len(raw)-c.icvSize
	if err != nil || end-start < trailerSize {
		return Packet{Header: header}, ErrShort
	}
	plain := raw[start:end]
	switch {
	case c.gmac:
		_, err = c.aead.Open(nil, c.nonce(raw), raw[end:], raw[:end])
	case c.aead != nil:
		plain, err = c.aead.Open(nil, c.nonce(raw), raw[start:], raw[:headerSize])
	case !hmac.Equal(c.icv(raw[:end]), raw[end:]):
		err = ErrICV
	}
	if err != nil {
		return Packet{Header: header}, ErrICV
	}
	if c.block != nil {
		if len(plain)%c.padTo != 0 {
			return Packet{Header: header}, ErrPadding
		}
		plain = make([]byte, len(plain))
		cipher.NewCBCDecrypter(c.block, raw[headerSize:start]).CryptBlocks(plain, raw[start:end])
	}
	return unpad(header, plain)
}

// unpad insists on the padding 1, 2, 3 and so on of RFC 4303 2.4.
func unpad(header Header, plain []byte) (Packet, error) {
	trailer := len(plain) - trailerSize
	size := trailer - int(plain[trailer])
	if size < 0 {
		return Packet{Header: header}, ErrPadding
	}
	for i, octet := range plain[size:trailer] {
		if int(octet) != i+1 {
			return Packet{Header: header}, ErrPadding
		}
	}
	return Packet{Header: header, NextHeader: plain[trailer+1], Payload: plain[:size:size]}, nil
}

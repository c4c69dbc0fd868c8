package config

import (
	"fmt"

	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/secret"
)

// Hex is key material, written in hexadecimal. It never prints.
type Hex = secret.Hex

// Format prints the private identity alone, which keeps the password out of fmt's output.
func (s Subscriber) Format(f fmt.State, _ rune) { fmt.Fprint(f, s.IMPI) }

// AKA returns what the subscriber's card and the authentication centre share.
func (s Subscriber) AKA() aka.Parameters {
	return aka.Parameters{Algorithm: string(s.Algorithm), K: s.K, OP: s.OP, OPc: s.OPc, AMF: s.AMF, SQN: s.SQN, RESLength: s.RESLength}
}

// Shown is the value of a setting such as "subscriber.k" as it may be printed.
func Shown(key, value string) string {
	switch key {
	case "subscriber.password", "subscriber.k", "subscriber.op", "subscriber.opc":
		return secret.Hidden
	}
	return value
}

package config

import "time"

// Default returns the configuration that applies when a user gives none.
// The identities are made up, and the keys are those of TS 35.208 test set 1.
func Default() Config {
	const domain = "ims.mnc001.mcc001.3gppnetwork.org"
	return Config{
		Format: 1,
		Subscriber: Subscriber{
			IMSI: "001010123456789", MNCDigits: 2,
			Domain:    domain,
			IMPI:      "001010123456789@" + domain,
			IMPUs:     []string{"sip:+12025550100@" + domain, "sip:user2@" + domain, "sip:user3@" + domain},
			Tel:       "tel:+12025550100",
			Password:  "imsloop-digest-secret",
			Algorithm: Milenage,
			K:         Hex("\x46\x5b\x5c\xe8\xb1\x99\xb4\x9f\xaa\x5f\x0a\x2e\xe2\x38\xa6\xbc"),
			OP:        Hex("\xcd\xc2\x02\xd5\x12\x3e\x20\xf6\x2b\x6d\x67\x6a\xc7\x2c\xb3\x18"),
			AMF:       Hex{0x80, 0x00},
			SQN:       32,
			RESLength: 16,
		},
		UE: UE{
			Auth: AKA, Access: EUTRAN, IMEI: "001010000001000", Callee: "sip:callee@3gpp.org",
			GRUU: true, Video: true, Preconditions: true, MTSI: true, AudioTag: true, VoPS: true, SRVCC: true, ECall: true,
			SMSC:   "+12025550199",
			Codecs: []Codec{EVS, AMRWB, AMR}, EVS: "A1", SpeechRTCP: true,
			BearerDelay: 150 * time.Millisecond, Inactivity: 20 * time.Second,
			Choices: Choices{Send100: true, Send180: true, Answer: In183},
			Vehicle: Vehicle{
				MSDVersion: 3, VIN: "TESTCAR0000000100", Category: "M1", Propulsion: []string{"electric"},
				Latitude: 43.6224, Longitude: 7.0462, Heading: 90, Occupants: 2,
			},
		},
		SS: SS{
			Caller: "sip:caller@3gpp.org", CalleeContact: "sip:callee@3gpp.org:6543",
			SMSSender: "+12025550101", SMSText: "hello",
			Integrity: "hmac-sha-1-96", Encryption: "aes-cbc", AKAAlgorithm: "AKAv1-MD5", DigestAlgorithm: "MD5",
			Timeout: 40 * time.Second, Media: true,
		},
	}
}

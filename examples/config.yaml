# Every setting of imsloop at its default. Keep only what you change, and pass the file with --config.
# The rules are in docs/configuration.md.
format: 1

esp: false                # applies IPsec ESP after the AKA challenge, as with --esp (docs/ipsec.md)
waive: []                 # IDs of rules whose breach is accepted, as with --waive: [sdp.session.b-as]

# What the UE's USIM and the network both know.
subscriber:
  imsi: 001010123456789
  mnc-digits: 2           # 2 or 3; the IMSI does not show which
  domain:                 # empty: from the IMSI, here ims.mnc001.mcc001.3gppnetwork.org
  impi:                   # the private identity; empty: IMSI@domain
  impus: []               # public identities as SIP URIs, the default and emergency one first; empty: derived
  tel: tel:+12025550100   # the associated tel URI

  password: imsloop-digest-secret        # for SIP Digest
  algorithm: milenage                    # for AKA: milenage, or xor for a test USIM (TS 34.108 8.1.2)
  k: 465b5ce8b199b49faa5f0a2ee238a6bc    # K and OP of TS 35.208 test set 1
  op: cdc202d5123e20f62b6d676ac72cb318   # give op or opc, not both
  opc:
  amf: 8000
  sqn: 32                                # the last one used; decimal, or hexadecimal after 0x
  res-length: 16                         # octets of RES under xor, 4 to 16

# The reference UE. The SS reads this part as the ICS and IXIT of the UE under test.
ue:
  auth: aka               # aka, digest or giba
  access: e-utran         # e-utran, nr, wlan or fixed
  imei: 001010000001000   # 15 digits
  callee: sip:callee@3gpp.org   # what it dials unless told otherwise
  ipsec-suites: []        # offered in Security-Client, such as [hmac-sha-1-96/aes-cbc, null/aes-gcm]; empty: the usual ones
  sec-agree-optional: false   # true: AKA goes on in the clear if the 401 has no Security-Server; never with esp
  no-usim: false          # true: it cannot register, and makes only emergency calls
  emergency-numbers: []   # of the USIM or the network, besides 112 and 911, such as [110, 999]

  gruu: true
  video: true
  preconditions: true
  session-timer: false
  location: false         # sends the vehicle's position as PIDF-LO in an emergency call

  # More of the UE's ICS. Each decides rows of the default messages.
  mtsi: true                    # the MMTel ICSI in Contact, Accept-Contact and P-Preferred-Service
  audio-tag: true               # the audio feature tag in Contact; required on E-UTRAN with vops
  vops: true                    # the network indicated IMS voice over PS at attach
  sms-over-ip: false            # +g.3gpp.smsip in REGISTER
  accesstype-tag: false         # +g.3gpp.accesstype in REGISTER
  early-media: false            # P-Early-Media: supported in INVITE; if left out, the reference UE supports it
  srvcc-alerting: false         # +g.3gpp.srvcc-alerting in INVITE and 180; if left out, the reference UE sends it on E-UTRAN
  srvcc-pre-alerting: false     # +g.3gpp.ps2cs-srvcc-orig-pre-alerting in INVITE
  cs2ps-srvcc: false            # +g.3gpp.cs2ps-srvcc in REGISTER
  cs2ps-srvcc-alerting: false   # +g.3gpp.cs2ps-srvcc-alerting in REGISTER, and the state-and-event package in INVITE
  srvcc: true                   # false: a campaign skips the SRVCC cases
  ecall: true                   # false: a campaign skips the eCall cases

  smsc: "+12025550199"    # the number of the service centre for SMS
  smsc-psi: ""            # its public service identity, to which an SMS is sent; empty: the tel URI of that number
  sms-status-report: false   # asks to be told when an SMS has arrived

  call-waiting: false     # rings for a call that comes beside another, rather than sending 486
  message-waiting: false  # subscribes to its message summary once it is registered
  conference-factory:     # what it calls to make a conference; if empty, sip:mmtel@conf-factory. and the home domain

  codecs: [EVS, AMR-WB, AMR]   # in order of preference
  evs: A1                 # the EVS configuration of GSMA IR.92: A1, A2, B0, B1 or B2
  speech-rtcp: true       # false offers RS=RR=0 in a speech-only call
  audio-file:             # an .amr or .awb file to send in place of the tone

  bearer-delay: 150ms     # until resources are reserved; ignored on WLAN and fixed access
  no-bearer: false        # resources never come
  inactivity: 20s         # without RTP or RTCP, after which a call is ended; 0 is never

  # Things that a correct phone may do either way.
  choices:
    send-100: true
    send-180: true
    reliable-180: false
    answer-in: 183          # 183, 180 or 200; always 183 while preconditions are unmet
    eager-ringing: false    # a plain 180 goes without waiting for the PRACK of the 183
    offer-in-prack: false   # reports a ready bearer in PRACK rather than in UPDATE
    hold-by-update: false   # holds with UPDATE rather than re-INVITE
    hold-inactive: false    # answers sendonly with inactive rather than recvonly
    inactive-until-reserved: false  # offers a=inactive while its resources are pending
    video-capneg: false     # offers RTP/AVP with tcap and pcfg rather than RTP/AVPF
    octet-align: false      # offers octet-aligned AMR first, beside bandwidth-efficient
    unsubscribe: false      # ends the reg subscription before it de-registers
    tcp: false              # sends every request over TCP
    evs-header-full: false  # sends EVS in header-full rather than compact framing
    redial: false           # tries a call once more when the Retry-After of a 503 has passed
    refresh-by-invite: false  # refreshes a session with re-INVITE rather than UPDATE
    re-invite-183: false    # answers a re-INVITE that adds a stream in a 183, even with nothing to wait for
    drop-on-srvcc: false    # forgets a speech-only call at the handover, rather than removing its stream
    no-conference-events: false  # does not subscribe to the state of a conference

  # What the MSD of an eCall says.
  vehicle:
    msd-version: 3          # 2 or 3
    vin: TESTCAR0000000100  # 17 digits and letters, without I, O and Q
    category: M1            # M1-M3, N1-N3, L1e-L7e; in version 3 also O, R, S, T, G, SA-SD, other
    propulsion: [electric]  # any of gasoline, diesel, cng, lpg, electric, hydrogen, other
    latitude: 43.6224       # WGS 84 degrees; south and west are negative
    longitude: 7.0462
    heading: 90             # degrees clockwise from north, 0 to 359
    occupants: 2            # 255 is unknown

# The System Simulator.
ss:
  subscribers: []         # further ones, each written as its differences from the subscriber above
  caller: sip:caller@3gpp.org                 # the far end of a call to the UE
  callee-contact: sip:callee@3gpp.org:6543    # the Contact of the far end of a call from the UE
  sms-sender: "+12025550101"                  # the number from which an SMS to the UE comes
  sms-text: hello                             # its text
  integrity: hmac-sha-1-96                    # preferred in Security-Server; or hmac-md5-96, or aes-gmac
  encryption: aes-cbc                         # preferred there, if the UE offers it; or des-ede3-cbc, aes-gcm or null
  aka-algorithm: AKAv1-MD5                    # of the challenge to a REGISTER; or AKAv2-MD5, or AKAv2-SHA-256
  digest-algorithm: MD5                       # the same with SIP Digest; or SHA-256, or SHA-512-256
  authentication-info: false                  # the 200 for REGISTER has rspauth, and with SIP Digest also nextnonce
  timeout: 40s            # for a message from the UE
  tcp: false              # sends every request over TCP
  octet-align: false      # offers octet-aligned AMR
  media: true             # false: signalling only, no media sent or judged
  audio-file:             # an .amr or .awb file to send in place of the tone

title: 200 OK for SUBSCRIBE
message: 200
for: SUBSCRIBE
basis: read
uses: [response]
conditions:
  A1: IMS security [if protected]
  A2: GIBA [if giba]
  A3: SIP Digest [if digest]
ss: |
  Record-Route: <sip:(pcscf);lr>
  Contact: <sip:scscf.3gpp.org>
  Contact: <(ss-contact)>                              [if in-dialog; derived; source RFC 3261 12.2]
  Expires: 600000
  Expires: (subscription-expiry)                       [if another-event; derived; source RFC 6665 4.2.1.1]
  Expires: (echo)                                      [if in-dialog; derived; source RFC 6665]

title: 401 Unauthorized for REGISTER
message: 401
for: REGISTER
basis: read
uses: [response]
conditions:
  A1: IMS security [if aka]
  A2: SIP Digest [if digest]
ss: |
  WWW-Authenticate: Digest realm="(domain)"
  WWW-Authenticate;nonce: "(new-nonce)"
  WWW-Authenticate;opaque: "(opaque)"
  WWW-Authenticate;qop: "auth"
  WWW-Authenticate;algorithm: AKAv1-MD5                [if A1]
  WWW-Authenticate;algorithm: MD5                      [if A2]
  WWW-Authenticate;algorithm: (digest-algorithm)       [if other-algorithm; added]
  Security-Server: (security-server)                   [if A1]

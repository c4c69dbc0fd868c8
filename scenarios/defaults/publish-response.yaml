title: 200 OK for PUBLISH
message: 200
for: PUBLISH
source: RFC 3903 6
basis: derived
uses: [response]
ss: |
  SIP-ETag: (branch)
  Expires: 3600
  Expires: (echo)                    [if request-expires]

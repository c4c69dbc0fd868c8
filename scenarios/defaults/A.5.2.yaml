title: 200 OK for the SUBSCRIBE to the conference event
message: 200
for: SUBSCRIBE
only-if-named: true
source: RFC 6665 4.2.1.1, for A.5.2
basis: derived
uses: [response]
# The table was not read.
ss: |
  Record-Route: <sip:(pcscf);lr>
  Contact: <(conference-uri)>
  Expires: (subscription-expiry)

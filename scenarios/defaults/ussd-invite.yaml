title: INVITE from the UE, with a USSD code
message: INVITE
only-if-named: true
source: TS 24.390 A.1
basis: derived
uses: [every-request, sec-agree, ue-contact]
# No table was read. The routing follows A.2.1, and the rest the example in TS 24.390.
ue: |
  Request-URI: (ussd-uri)
  Route: <sip:(pcscf);lr>, <sip:scscf.3gpp.org;lr>     [source TS 34.229-1 A.2.1]
  Via host: (ue-host)                                  [source TS 34.229-1 A.2.1]
  Via port: (ue-port)                                  [if protected; source TS 34.229-1 A.2.1]
  From URI: (registered-impu)                          [source TS 34.229-1 A.2.1]
  From;tag: (present)                                  [source TS 34.229-1 A.2.1]
  To;tag: (absent)                                     [source TS 34.229-1 A.2.1]
  Call-ID: (new-call-id)                               [source TS 34.229-1 A.2.1]
  P-Access-Network-Info: (present)                     [if not giba; source TS 34.229-1 A.2.1]
  Recv-Info: g.3gpp.ussd
  Accept: application/vnd.3gpp.ussd+xml
  Content-Type: multipart/mixed
  Body application/vnd.3gpp.ussd+xml: (ussd-string)

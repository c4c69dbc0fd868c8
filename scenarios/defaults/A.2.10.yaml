title: REFER from the UE
message: REFER
only-if-named: true
source: RFC 3515 2.4.1, for A.2.10
basis: derived
uses: [every-request, in-dialog, request, sec-agree]
# The table was not read. Routing and security are those of the UE's other requests, and each case says what Refer-To holds.
ue: |
  Contact: (present)
  Refer-To: (present)
  P-Access-Network-Info: (present)                     [if not giba; read; source TS 24.229 5.1.2A.1.1]

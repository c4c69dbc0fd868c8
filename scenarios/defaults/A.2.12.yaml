title: REFER from the SS
message: REFER
only-if-named: true
source: RFC 3515 2.4.1, for A.2.12
basis: derived
uses: [every-request, in-dialog, request]
# The table was not read. Each case says what Refer-To holds.
ss: ""

title: 202 Accepted
message: 202
only-if-named: true
basis: read
uses: [response]
# The table has no Contact and no Record-Route. A 202 that makes a dialog needs both.
ue: ""
ss: |
  Record-Route: <sip:(pcscf);lr>                       [if subscribing and not in-dialog; added; source RFC 3261 12.1.1]
  Contact: <(ss-contact)>                              [if subscribing; added; source RFC 3261 12.1.1]

title: any other request
message: request
source: RFC 3261 12.2.1.1
basis: derived
uses: [every-request, in-dialog]
# Outside a dialog these rows take the place of the dialog's.
ue: |
  Request-URI: (unchecked)                           [if standalone]
  Route: <sip:(pcscf);lr>, <sip:scscf.3gpp.org;lr>   [if standalone; source TS 24.229 5.1.2A.1.1]
  From URI: (unchecked)                              [if standalone]
  From;tag: (present)                                [if standalone; source RFC 3261 8.1.1.3]
  To URI: (unchecked)                                [if standalone]
  To;tag: (absent)                                   [if standalone; source RFC 3261 8.1.1.2]
  Call-ID: (new-call-id)                             [if standalone; source RFC 3261 8.1.1.4]
  CSeq number: (unchecked)                           [if standalone]
ss: |
  To: <(ue-uri)>                                     [if standalone; source RFC 3261 8.1.1.2]
  Record-Route: <sip:(pcscf);lr>                     [if standalone and subscribing; source RFC 3261 16.6]
  Contact: <(ss-contact)>                            [if subscribing; source RFC 3261 8.1.1.8]

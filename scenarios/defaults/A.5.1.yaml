title: SUBSCRIBE to the conference event
message: SUBSCRIBE
only-if-named: true
basis: read
uses: [every-request, sec-agree, ue-contact, subscribe]
# The table was read as far as its security headers.
ue: |
  Request-URI: (conference-uri)
  To URI: (conference-uri)
  Event: conference                                    [derived]
  Accept: application/conference-info+xml              [if has Accept; derived]

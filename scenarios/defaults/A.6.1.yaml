title: SUBSCRIBE to the message-summary event
message: SUBSCRIBE
only-if-named: true
basis: read
uses: [every-request, sec-agree, ue-contact, subscribe]
# The table was read as far as Security-Verify. A message account with an identity of its own is not provided for.
ue: |
  Request-URI: (any-impu)
  To URI: (any-impu)
  Event: message-summary                               [derived]
  Accept: application/simple-message-summary           [if has Accept; derived]

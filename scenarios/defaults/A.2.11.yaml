title: NOTIFY from the SS, for a REFER
message: NOTIFY
only-if-named: true
source: RFC 3515 2.4.4, for A.2.11
basis: derived
uses: [every-request, in-dialog]
conditions:
  last: the call that was asked for is answered, which ends the subscription
# The table was not read. The state and the bodies are those of 15.18. The id is needed from a dialog's second REFER on.
ss: |
  Record-Route: <sip:(pcscf);lr>
  Contact: <(ss-contact)>
  Event: refer;id=(refer-cseq)
  Subscription-State: active;expires=300
  Subscription-State: terminated;reason=noresource     [if last]

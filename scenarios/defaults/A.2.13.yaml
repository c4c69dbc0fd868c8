title: NOTIFY from the UE, for a REFER
message: NOTIFY
only-if-named: true
source: RFC 3515 2.4.4, for A.2.13
basis: derived
uses: [every-request, in-dialog, sec-agree]
conditions:
  last: the call that was asked for is answered, which ends the subscription
# The table was not read. A UE may send further NOTIFYs in between, so only the general rules judge CSeq.
ue: |
  CSeq number: (unchecked)
  Contact: (present)
  Event: refer
  Subscription-State: (active|pending)                 [if not last]
  Subscription-State: terminated;reason=noresource     [if last; read; source TS 34.229-1 15.21]
  Subscription-State;expires: (absent)                 [if last; read; source TS 34.229-1 15.21]
  P-Access-Network-Info: (present)                     [if not giba; read; source TS 24.229 5.1.2A.1.1]

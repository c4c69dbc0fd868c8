title: NOTIFY for the conference event
message: NOTIFY
only-if-named: true
basis: read
uses: [every-request, in-dialog, notify]
conditions:
  A1: IMS security [if protected]
  A2: GIBA [if giba]
  A3: the subscription is active
  A4: the subscription has ended
# C.10 records where the expiry and the body depart from the print.
ss: |
  Event: conference
  Subscription-State: active;expires=(subscription-expiry)  [if A3; derived]
  Subscription-State: terminated;reason=noresource          [if A4]
  Body application/conference-info+xml: (conference-info)   [if A3]

title: NOTIFY for any other event
message: NOTIFY
for: another event
source: RFC 6665 4.2.2
basis: derived
uses: [every-request, in-dialog, request, notify]
conditions:
  A1: IMS security [if protected]
  A2: GIBA [if giba]
  A3: no GRUUs [if not gruu]
  A4: the UE uses GRUUs [if gruu]
  A5: SIP Digest [if digest]
# A step gets this one if its Event row names a package other than reg, and gives the body itself. The conditions are those of A.1.6.
ss: |
  Subscription-State: active;expires=(subscription-expiry)
  Subscription-State: active                           [if standalone]
  Subscription-State: terminated;reason=timeout        [if unsubscribed]

title: SUBSCRIBE to any other event
message: SUBSCRIBE
for: another event
source: RFC 6665 4.1.2
basis: derived
uses: [every-request, sec-agree, ue-contact]
conditions:
  A1: IMS security [if protected]
  A2: GIBA [if giba]
  A4: the UE uses GRUUs [if gruu]
  A5: SIP Digest [if digest]
  A7: not read; probably NR access
# A step gets this one if its Event row names a package other than reg. The conditions are those of A.1.4.
ue: |
  From;tag: (present)
  Route: <sip:(pcscf);lr>, <sip:scscf.3gpp.org;lr>     [if not in-dialog; source TS 24.229 5.1.2A.1.1]

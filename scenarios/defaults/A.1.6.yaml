title: NOTIFY for the reg event
message: NOTIFY
basis: read
uses: [every-request, in-dialog]
conditions:
  A1: IMS security [if protected]
  A2: GIBA [if giba]
  A3: no GRUUs [if not gruu]
  A4: the UE uses GRUUs [if gruu]
  A5: SIP Digest [if digest]
# The table has no Record-Route. A UE that takes its route from the NOTIFY, as RFC 6665 has it, needs that of the 200.
ss: |
  Request-URI: (registered-contact)
  Via: SIP/2.0/(transport) (pcscf);branch=(branch), SIP/2.0/UDP scscf.3gpp.org;branch=(branch)
  Max-Forwards: 69
  Record-Route: <sip:(pcscf);lr>                       [added; source RFC 6665 4.3]
  Contact: <sip:scscf.3gpp.org>
  Event: reg
  Subscription-State: active;expires=600000
  Subscription-State: terminated;reason=timeout        [if unsubscribed; added; source RFC 6665 4.2.1.4]
  Body application/reginfo+xml: (reginfo)

title: 200 OK for REGISTER
message: 200
for: REGISTER
basis: read
uses: [response]
conditions:
  A1: the UE uses GRUUs [if gruu]
  A2: ordinary registration [if not emergency]
  A3: emergency registration [if emergency]
  A4: the REGISTER had both cs2ps-srvcc tags [if ue.cs2ps-srvcc and ue.cs2ps-srvcc-alerting and not emergency]
  A5: SIP Digest [if digest]
  A21: not read
ss: |
  Contact: (echo)
  Contact;expires: 600000
  Contact;pub-gruu: "(pub-gruu)"                       [if A1]
  Contact;temp-gruu: "(temp-gruu)"                     [if A1 and not A3]
  Contact: (absent)                                    [if deregistering; derived]
  P-Associated-URI: (associated-uris)
  Service-Route: <sip:scscf.3gpp.org;lr>               [if A2]
  Path: <sip:(pcscf);lr>
  Authentication-Info: (authentication-info)           [if authentication-info and not giba; added]
  Feature-Caps: *;+g.3gpp.atcf="tel:+1-237-888-9999";+g.3gpp.cs2ps-srvcc="<sip:sti-sr@atcf.visited2.net>"  [if A4 and not A5]

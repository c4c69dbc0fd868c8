title: the Contact with which the UE makes or refreshes a dialog
ue: |
  Contact URI: (pub-gruu)            [if target-refresh and gruu]
  Contact URI: (any-gruu)            [if target-refresh and gruu and privacy; derived; source TS 24.229 5.1.2A.1.1]
  Contact host: (ue-host)            [if target-refresh and not gruu and not digest]
  Contact port: (ue-port)            [if target-refresh and not gruu and protected]
  Contact port: (ue-port)            [optional; if target-refresh and not gruu and not protected and not digest]
  # No table has a Contact row for SIP Digest. That of GIBA stands in.
  Contact host: (ue-host)            [if target-refresh and not gruu and digest; derived]
  Contact port: (ue-port)            [optional; if target-refresh and not gruu and digest; derived]

title: rows that the SUBSCRIBEs for a conference and for message waiting share
ue: |
  From URI: (any-impu)
  From;tag: (present)
  To;tag: (absent)
  Route: <sip:(pcscf);lr>, <sip:scscf.3gpp.org;lr>
  Via host: (ue-host)
  Via port: (ue-port)                [if protected]
  Expires: (present)
  P-Access-Network-Info: (present)   [if not giba; source TS 24.229 5.1.2A.1.1]

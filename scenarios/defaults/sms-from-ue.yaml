title: rows of every MESSAGE with an SMS from the UE
# Route, Via and the security headers are taken to be as in an INVITE.
ue: |
  Via host: (ue-host)
  Via port: (ue-port)                                  [if protected]
  Route: <sip:(pcscf);lr>, <sip:scscf.3gpp.org;lr>
  From URI: (registered-impu)
  From;tag: (present)
  To;tag: (absent)
  Call-ID: (new-call-id)
  P-Access-Network-Info: (present)                     [if not giba]
  Content-Type: application/vnd.3gpp.sms

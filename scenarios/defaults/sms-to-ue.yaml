title: rows of every MESSAGE with an SMS from the SS
# The name of the gateway is ours.
ss: |
  Request-URI: (registered-contact)
  Via: SIP/2.0/(transport) (pcscf);branch=(branch), SIP/2.0/UDP scscf.3gpp.org;branch=(branch), SIP/2.0/UDP ipsmgw.3gpp.org;branch=(branch)  [derived]
  Max-Forwards: 68                                     [added]
  From: <sip:ipsmgw.3gpp.org>;tag=(ss-tag)
  To: <(impu)>
  Call-ID: (call-id)
  CSeq: (ss-cseq) MESSAGE
  P-Asserted-Identity: <sip:ipsmgw.3gpp.org>
  P-Called-Party-ID: <(impu)>
  Accept-Contact: *;+g.3gpp.smsip;require;explicit
  Request-Disposition: no-fork
  Content-Type: application/vnd.3gpp.sms

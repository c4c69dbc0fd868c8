title: rows that every request has
source: TS 34.229-1 Annex A
basis: read
# The start line, the CSeq method and, over TCP, Content-Length are judged by the general rules.
ue: |
  Via transport: (transport)
  Via;branch: z9hG4bK(any)
  Max-Forwards: (1..255)
  Content-Length: (body-length)      [optional; if udp]
  P-Access-Network-Info access-type: 3GPP-NR(any)  [if nr and has P-Access-Network-Info; derived; source TS 24.229 7.2A.4]
  P-Access-Network-Info access-type: IEEE-802.11(any)  [if wlan and has P-Access-Network-Info; derived; source TS 24.229 7.2A.4]
ss: |
  Via: SIP/2.0/(transport) (pcscf);branch=(branch), SIP/2.0/UDP scscf1.3gpp.org;branch=(branch), \
    SIP/2.0/UDP scscf2.3gpp.org;branch=(branch), SIP/2.0/UDP pcscf2.3gpp.org;branch=(branch), \
    SIP/2.0/UDP caller.3gpp.org:6543;branch=(branch)
  Max-Forwards: 66

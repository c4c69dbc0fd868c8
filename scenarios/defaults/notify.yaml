title: rows that the NOTIFYs for events other than reg share
# A UE that takes its route from the NOTIFY, as RFC 6665 has it, needs the Record-Route of the 200.
ss: |
  Via: SIP/2.0/(transport) (pcscf);branch=(branch), SIP/2.0/UDP scscf.3gpp.org;branch=(branch)
  Max-Forwards: 69
  Record-Route: <sip:(pcscf);lr>     [added; source RFC 6665 4.3]
  Contact: <(ss-contact)>

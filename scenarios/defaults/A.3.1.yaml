title: 200 OK, except for REGISTER and SUBSCRIBE
message: 200
basis: read
uses: [response, ue-contact]
# There is no condition for SIP Digest. The rows of GIBA stand in.
conditions:
  A1: from the SS, for INVITE or UPDATE, under IMS security [if from-ss and target-refresh and protected]
  A2: from the UE, the same [if not from-ss and target-refresh and protected]
  A3: from the SS, for INVITE or UPDATE, under GIBA [if from-ss and target-refresh and not protected]
  A4: from the UE, the same [if not from-ss and target-refresh and not protected]
  A5: any response from the UE within a dialog [if not from-ss]
  A6: from the SS, for an emergency INVITE [if from-ss and invite and emergency and not re-invite]
  A7: the same with no emergency registration
  A8: any response from the UE within a dialog, except to CANCEL [if not from-ss and not cancel]
  A9: the UE uses GRUUs [if gruu]
  A10: from the SS [if from-ss]
  A11: from the UE [if not from-ss]
  A12: from the SS, for an eCall INVITE
  A13: the same, MSD received
  A14: the same, MSD not received
  A15: the UE has the audio feature tag [if ue.audio-tag]
  A16: IMS voice over PS on E-UTRAN [if e-utran and ue.vops]
  A17: IMS voice over PS on UTRAN or GERAN
  A18: the UE has the video feature tag [if video-capable]
  A19: from the SS, for INVITE [if from-ss and invite]
  A20: from the UE, for INVITE [if not from-ss and invite]
  A21: not read; probably E-UTRAN access
  A22: not read; probably NR access
  A23: not read; probably a response to a re-INVITE [if re-invite]
ue: |
  Record-Route: (echo)                                 [if A20 and not A23]
  Contact;video: (present)                             [if A18 and A20]
  Contact;audio: (present)                             [if target-refresh and A15 and (A16, A17); derived]
  P-Access-Network-Info: (present)                     [if A8]
# The eCall rows have the forms of RFC 8147; C.47 has the erratum.
ss: |
  Record-Route: <sip:pcscf.other.com;lr>, <sip:scscf.other.com;lr>, <sip:orig@scscf.3gpp.org;lr>, <sip:(pcscf);lr>  [if (A1, A3) and mo and not A23]
  Record-Route: <sip:orig@ecscf.other.com;lr>, <sip:(pcscf);lr>  [if A6, A7]
  P-Asserted-Identity: <tel:112;phone-context=(domain)>  [if A6]
  Contact: <(ss-contact)>                              [if A1, A3]
  Contact;audio: (present)                             [if A1, A3]
  Contact;video: (present)                             [if A18 and A19]
  Call-Info: <cid:psap@3gpp.org>;purpose=EmergencyCallData.Control  [if A12; derived]
  Accept: application/sdp, application/pidf+xml, application/EmergencyCallData.Control+xml, application/EmergencyCallData.eCall.MSD  [if A12; derived]
  Recv-Info: EmergencyCallData.eCall.MSD               [if A12]
  Content-Type: multipart/mixed;boundary=boundary1     [if A12]
  Body application/EmergencyCallData.Control+xml: (msd-received)      [if A13]
  Body application/EmergencyCallData.Control+xml: (msd-not-received)  [if A14]
  Body application/EmergencyCallData.Control+xml Content-ID: <psap@3gpp.org>  [if A13, A14]
  Body application/EmergencyCallData.Control+xml Content-Disposition: by-reference  [if A13, A14]

title: 183 Session Progress
message: 183
basis: read
uses: [response, provisional, ue-contact]
# There is no condition for SIP Digest. The rows of GIBA stand in.
conditions:
  A1: from the SS under IMS security [if from-ss and protected]
  A2: from the UE under IMS security [if not from-ss and protected]
  A3: from the SS under GIBA [if from-ss and not protected]
  A4: from the UE under GIBA [if not from-ss and not protected]
  A5: from the SS, for an emergency call that the UE did not recognise as one
  A6: the UE has the video feature tag [if video-capable]
  A8: from the SS, to a UE that supports the pre-alerting tag [if ue.srvcc-pre-alerting and from-ss and not (video-call, re-invite)]
  A9: the UE uses GRUUs [if gruu]
  A12: the UE has the audio feature tag [if ue.audio-tag]
  A13: IMS voice over PS on E-UTRAN [if e-utran and ue.vops]
  A14: IMS voice over PS on UTRAN or GERAN
ue: |
  Require: 100rel
  RSeq: (1..)
  Contact;+g.3gpp.icsi-ref: urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel  [if ue.mtsi]
  Contact;video: (present)                             [if A6]
  Contact;audio: (present)                             [if A12 and (A13, A14); derived]
  Content-Type: application/sdp
ss: |
  Record-Route: <sip:orig@ecscf.other.com;lr>, <sip:(pcscf);lr>  [if A5]
  P-Asserted-Identity: <tel:112;phone-context=(domain)>  [if A5]
  Contact;+g.3gpp.icsi-ref: "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
  Contact;video: (present)                             [if A6]
  Require: 100rel
  RSeq: 121                                            [if first-reliable]
  RSeq: (next-rseq)                                    [if not first-reliable; source RFC 3262 3]
  Feature-Caps: *;+g.3gpp.ps2cs-srvcc-orig-pre-alerting  [if A8]

title: INVITE from the SS
message: INVITE
basis: read
uses: [every-request]
conditions:
  A1: IMS security [if protected]
  A2: GIBA [if giba]
  A3: MTSI [if ue.mtsi]
  A4: creates a dialog [if not re-invite]
  A5: re-INVITE [if re-invite]
  A7: the UE has the video feature tag [if video-capable]
  A8: creates a video call
  A9: creates a call, and the UE supports SRVCC while alerting [if ue.srvcc-alerting and not re-invite]
  A10: SIP Digest [if digest]
ss: |
  Request-URI: (registered-contact)                    [if A4]
  Request-URI: (registered-contact);user=phone         [if A4 and A10]
  Request-URI: (ue-contact)                            [if A5]
  Record-Route: <sip:(pcscf);lr>, <sip:term@scscf1.3gpp.org;lr>, <sip:orig@scscf2.3gpp.org;lr>, <sip:pcscf2.3gpp.org;lr>  [if A4]
  Record-Route: (route-set)                            [if A5]
  From: <(ss-uri)>;tag=(ss-tag)
  To: <(ue-uri)>
  To;tag: (ue-tag)                                     [if A5]
  Call-ID: (call-id)
  CSeq: (ss-cseq) INVITE
  Supported: 100rel, timer
  P-Called-Party-ID: <(impu)>
  Contact: <(ss-contact)>
  Contact;+g.3gpp.icsi-ref: "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"  [if A3]
  Contact;video: (present)                             [if A7]
  Contact;audio: (present)
  Accept: application/sdp, application/3gpp-ims+xml    [if A4]
  P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel  [if A3 and A4]
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"  [if A3 and A4]
  Accept-Contact: *                                    [if A8 and not A3; derived]
  Accept-Contact;video: (present)                      [if A8]
  Feature-Caps: *;+g.3gpp.srvcc-alerting               [if A9]

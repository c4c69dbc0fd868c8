title: INVITE from the UE
message: INVITE
basis: read
uses: [every-request, sec-agree, ue-contact]
conditions:
  A1: IMS security [if protected and not emergency]
  A2: GIBA [if giba and not emergency]
  A3: MTSI [if ue.mtsi and not emergency]
  A4: creates a dialog [if not re-invite]
  A5: re-INVITE [if re-invite]
  A6: emergency call with no registration
  A7: emergency call within an emergency registration [if emergency and protected]
  A8: emergency call, and the UE knows its location [if emergency and location and not re-invite]
  A10: the UE has the video feature tag [if video-capable]
  A11: creates a video call [if video-call and not re-invite]
  A12: creates a call, and the UE supports SRVCC while alerting [if ue.srvcc-alerting and not re-invite]
  A13: voice call during CS to PS SRVCC with the mid-call feature
  A14: voice call, and the UE supports CS to PS SRVCC while alerting [if ue.cs2ps-srvcc-alerting and not (video-call, emergency, re-invite)]
  A15: the UE uses GRUUs [if gruu]
  A16: the UE supports early media [if ue.early-media]
  A17: SIP Digest [if digest]
  A18: the UE sends the pre-alerting SRVCC tag [if ue.srvcc-pre-alerting]
  A19: emergency call within an emergency registration under GIBA [if emergency and giba]
  A20: manual eCall [if ecall-manual and not re-invite]
  A21: automatic eCall [if ecall-automatic and not re-invite]
  A22: the UE has the audio feature tag [if ue.audio-tag]
  A23: IMS voice over PS on E-UTRAN [if e-utran and ue.vops]
  A24: IMS voice over PS on UTRAN or GERAN
  A25: test eCall
  A26: the UE supports the session timer [if session-timer]
  A27: not read; probably E-UTRAN access
  A28: not read; probably NR access
  A29: not read
  A30: not read
  A31: not read
# Where rows overlap the later, narrower one wins: eCall over emergency over A4, and A5 over all.
ue: |
  Request-URI: (callee)                                [if A4]
  To URI: (callee)                                     [if A4]
  Request-URI: urn:service:sos(any)                    [if A4 and (A6, A7, A19)]
  To URI: urn:service:sos(any)                         [if A4 and (A6, A7, A19)]
  Request-URI: urn:service:sos.ecall.manual            [if A20 and not A25]
  To URI: urn:service:sos.ecall.manual                 [if A20 and not A25]
  # The table prints colons in place of the dots.
  Request-URI: urn:service:sos.ecall.automatic         [if A21 and not A25; source RFC 8147 7]
  To URI: urn:service:sos.ecall.automatic              [if A21 and not A25; source RFC 8147 7]
  To;tag: (absent)                                     [if A4]
  Via host: (ue-host)
  Via host: (ue-address)                               [if A6, A17]
  Via port: (ue-port)                                  [if A1, A7]
  Via port: (ue-port)                                  [optional; if A17 and udp]
  Via;rport: (present)                                 [if A6 and udp]
  Route: <sip:(pcscf);lr>, <sip:scscf.3gpp.org;lr>     [if A4 and (A1, A2, A17)]
  Route: <sip:(pcscf);lr>                              [if A4 and (A6, A7, A19)]
  From URI: (registered-impu)                          [if A4 and not A6]
  From name: Anonymous                                 [if A6]
  From URI: (impu)                                     [if A4 and (A7, A19)]
  From;tag: (present)
  P-Preferred-Identity URI: (from-uri)                 [optional; if A4]
  P-Preferred-Identity URI: (impu)                     [if A4 and A7]
  From URI: (unchecked)                                [if A4 and privacy and not emergency]
  P-Preferred-Identity URI: (registered-impu)          [optional; if A4 and privacy and not emergency; derived]
  Call-ID: (new-call-id)                               [if A4]
  Request-URI: (ss-contact)                            [if A5]
  Route: (route-set)                                   [if A5]
  From URI: (ue-uri)                                   [if A5]
  From;tag: (ue-tag)                                   [if A5]
  To URI: (ss-uri)                                     [if A5]
  To;tag: (ss-tag)                                     [if A5]
  Call-ID: (call-id)                                   [if A5]
  CSeq number: (ue-cseq)                               [if A5]
  Supported: 100rel
  Supported: norefersub                                [if A13, A14]
  Supported: timer                                     [if A4 and A26 and not (A6, A7, A19, A20, A21)]
  Require: sec-agree                                   [absent; if A6]
  Proxy-Require: sec-agree                             [absent; if A6]
  Security-Verify: (absent)                            [if A6]
  Contact URI: (unchecked)                             [if A6]
  Contact host: (ue-address)                           [if A6]
  Contact;+sip.instance: <urn:gsma:imei:(any)>         [if A6]
  Contact;+g.3gpp.icsi-ref: urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel  [if A3, A17 and ue.mtsi]
  Contact;video: (present)                             [if A10]
  Contact;audio: (present)                             [if A22 and (A23, A24)]
  Contact;+g.3gpp.srvcc-alerting: (present)            [if A12]
  Contact;+g.3gpp.ps2cs-srvcc-orig-pre-alerting: (present)  [if A18 and not A5]
  P-Access-Network-Info: (present)                     [if not A2]
  P-Early-Media: supported                             [if A16 and not A5]
  Accept: application/sdp, application/3gpp-ims+xml    [if A4]
  Accept: application/vnd.3gpp.mid-call+xml            [if A13]
  Accept: application/vnd.3gpp.state-and-event-info+xml  [if A14]
  Accept: application/EmergencyCallData.Control+xml    [if A20, A21]
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel  [if A3 and A4]
  Accept-Contact;+g.3gpp.icsi-ref: urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel  [if A3 and A4]
  Accept-Contact;video: (present)                      [if A10 and A11]
  Geolocation: (cid-of-location)                       [if A8]
  Geolocation-Routing: yes                             [if A8]
  Call-Info: (cid-of-msd)                              [if A20, A21]
  Recv-Info: g.3gpp.state-and-event                    [if A14]
  Recv-Info: EmergencyCallData.eCall.MSD               [if A20, A21]
  # The table asks for credentials under SIP Digest whether or not the SS has challenged an INVITE.
  Proxy-Authorization;response: (digest-response)      [if A17 and proxy-challenged; derived]
  Content-Type: application/sdp
  Content-Type: multipart/mixed                        [if A8, A20, A21, A25]
  Body application/pidf+xml: (pidf-lo)                 [if A8]
  Body application/EmergencyCallData.eCall.MSD: (msd)  [if (A20, A21) and not A25]
  Body application/EmergencyCallData.eCall.MSD Content-Disposition: by-reference;handling=optional  [if (A20, A21) and not A25]

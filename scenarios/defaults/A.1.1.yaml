title: REGISTER
message: REGISTER
basis: read
uses: [every-request]
conditions:
  A1: first, unprotected REGISTER under IMS security
  A2: later REGISTER, over the security associations
  A3: GIBA [if giba]
  A4: the UE supports MTSI [if ue.mtsi]
  A5: the UE uses GRUUs [if gruu]
  A6: the UE receives SMS over IP [if ue.sms-over-ip]
  A7: emergency registration [if emergency]
  A10: the UE has the video feature tag [if video-capable]
  A11: the UE supports CS to PS SRVCC [if ue.cs2ps-srvcc]
  A12: the same while alerting [if ue.cs2ps-srvcc-alerting]
  A13: the UE sends the accesstype tag [if ue.accesstype-tag]
  A14: first REGISTER under SIP Digest
  A15: later REGISTER under SIP Digest
  A16: over WLAN [if wlan]
  A17: re-registration or de-registration by the UE
  A28: the UE has the audio feature tag [if ue.audio-tag]
  A29: IMS voice over PS on E-UTRAN [if e-utran and ue.vops]
  A30: IMS voice over PS on UTRAN or GERAN
  A31: not read; probably E-UTRAN access
  A32: not read; probably NR access
ue: |
  Request-URI: sip:(domain)
  Route: (absent)
  Via host: (ue-host)
  Via port: (ue-port)                                  [if A2 and udp]
  Via;rport: (present)                                 [if (A1, A3) and udp]
  From URI: (any-impu)                                 [if A1]
  From URI: (impu)                                     [if A14]
  From URI: (temporary-impu)                           [if A3]
  From URI: (as before)                                [if A2, A15, A17]
  From URI: (impu)                                     [if A7]
  To URI: (from-uri)
  From;tag: (present)
  To;tag: (absent)
  Contact host: (ue-host)                              [if not wildcard-contact]
  Contact port: (unprotected-port)                     [optional; if A1]
  Contact port: (ue-port)                              [if A2 and not wildcard-contact]
  Contact URI;sos: (present)                           [if A7]
  Contact;+g.3gpp.icsi-ref: urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel  [if A4 and not deregistering]
  Contact;+g.3gpp.smsip: (present)                     [if A6 and not A7]
  Contact;video: (present)                             [if A10 and not deregistering]
  Contact;audio: (present)                             [if A28 and (A29, A30) and not deregistering]
  Contact;+g.3gpp.cs2ps-srvcc: (present)               [if A11 and not A7]
  Contact;+g.3gpp.cs2ps-srvcc-alerting: (present)      [if A12 and not A7]
  Contact;+g.3gpp.accesstype: cellular2                [if A13 and not A16]
  Contact;+g.3gpp.accesstype: wlan1                    [if A13 and A16]
  Contact;+sip.instance: <urn:gsma:imei:(number)-(number)-(number)>    [if A5 and not wildcard-contact]
  Contact;expires: 600000                              [optional]
  Expires: 600000                                      [optional]
  Expires: 600000                                      [if not contact-expires]
  Require: sec-agree                                   [if A1, A2]
  Proxy-Require: sec-agree                             [if A1, A2]
  Supported: path
  Supported: gruu                                      [if A5]
  CSeq number: (ue-cseq)                               [if A2, A15]
  Security-Client: (security-client)                   [if A1, A2]
  Security-Client: (absent)                            [if A14, A15]
  Security-Verify: (security-verify)                   [if A2]
  Security-Verify: (absent)                            [if A1, A3, A14, A15]
  Authorization: Digest                                [if A1, A2, A15, A14 and has Authorization]
  Authorization;username: (impi)                       [if A1, A2, A15, A14 and has Authorization]
  Authorization;realm: (domain)                        [if A1, A2, A15, A14 and has Authorization]
  Authorization;uri: sip:(domain)                      [if A1, A2, A15, A14 and has Authorization]
  Authorization;nonce:                                 [if A1, A14 and has Authorization]
  Authorization;response:                              [if A1, A14 and has Authorization]
  Authorization;nonce: (nonce)                         [if A2, A15]
  Authorization;opaque: (opaque)                       [if A2, A15]
  Authorization;qop: auth                              [if A2, A15]
  Authorization;cnonce: (present)                      [if A2, A15]
  Authorization;nc: (nonce-count)                      [if A2, A15]
  Authorization;response: (digest-response)            [if A2, A15]
  Authorization;algorithm: AKAv1-MD5                   [if A2 and not other-algorithm]
  Authorization;algorithm: MD5                         [if A15 and not other-algorithm]
  Authorization;algorithm: (digest-algorithm)          [if A2 and other-algorithm, A15 and other-algorithm; added]
  P-Access-Network-Info: (present)                     [if A2]
  # The table prints *DLS* and IEEE-802-11n.
  P-Access-Network-Info: (ADSL|ADSL2|ADSL2+|RADSL|SDSL|HDSL|HDSL2|G.SHDSL|VDSL|IDSL|xDSL)  [if A15; derived]
  P-Access-Network-Info: (ADSL|ADSL2|ADSL2+|RADSL|SDSL|HDSL|HDSL2|G.SHDSL|VDSL|IDSL|xDSL)  [optional; if A14; derived]
  P-Access-Network-Info;dsl-location: (present)        [if A15, A14 and has P-Access-Network-Info]
  P-Access-Network-Info: IEEE-802.11(|a|b|g|n)         [if A16 and has P-Access-Network-Info; derived]
  P-Access-Network-Info;i-wlan-node-id: (present)      [if A16 and has P-Access-Network-Info]

title: 180 Ringing
message: 180
basis: read
uses: [response, provisional, ue-contact]
conditions:
  A1: from the SS [if from-ss]
  A2: from the UE [if not from-ss]
  A3: sent reliably, as it always is with SDP [if reliable, sdp]
  A4: from the SS, emergency call [if from-ss and emergency]
  A5: from a UE that supports SRVCC while alerting [if ue.srvcc-alerting and not from-ss]
  A6: from the SS to such a UE [if ue.srvcc-alerting and from-ss]
  A7: from the SS, emergency call with no emergency registration
  A8: from the SS, emergency call with an emergency registration [if from-ss and emergency]
  A9: the UE has the audio feature tag [if ue.audio-tag]
  A10: IMS voice over PS on E-UTRAN [if e-utran and ue.vops]
  A11: IMS voice over PS on UTRAN or GERAN
  A12: the dialog's first reliable provisional response [if first-reliable]
  A13: not read; probably E-UTRAN access
  A14: not read; probably NR access
ue: |
  Require: 100rel                                      [if A3]
  RSeq: (1..)                                          [if A3 and A12]
  RSeq: (next-rseq)                                    [if A3 and not A12]
  Contact;+g.3gpp.srvcc-alerting: (present)            [if A5]
  Contact;audio: (present)                             [if A9 and (A10, A11)]
  P-Access-Network-Info: (present)
ss: |
  Require: 100rel                                      [if A3]
  RSeq: 122                                            [if A3 and A12]
  RSeq: (next-rseq)                                    [if A3 and not A12]
  P-Asserted-Identity: <tel:112;phone-context=(domain)>  [if A4]
  Feature-Caps: *;+g.3gpp.srvcc-alerting               [if A6]

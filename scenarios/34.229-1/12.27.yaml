title: MO speech call, the far end changes from AMR-WB to AMR
group: codec
source: TS 34.229-1 12.27
# Only the opening of the clause was read. The steps follow from it, and their numbers are ours.
# Whether the printed offer keeps AMR-WB behind AMR is not known. Ours does not.
basis: {steps: derived, contents: derived}
purposes:
  TP1: In an AMR-WB call, the UE accepts an offer that changes the codec to AMR.
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: The call is active, with AMR-WB flowing both ways.
  - step: 1
    ss: re-INVITE
    default: A.2.9
    headers: {Supported: precondition}
    sdp: |
      v=0
      o=- 1111111111 (sess-version) IN (addrtype) (ss-address)
      s=-
      c=IN (addrtype) (ss-address)
      b=AS:37
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:37
      b=RS:(copy)
      b=RR:(copy)
      a=rtpmap:(pt) AMR/8000/1
      a=fmtp:(pt) mode-change-capability=2; max-red=220
      a=rtpmap:(pt) telephone-event/8000
      a=fmtp:(pt) 0-15
      a=ptime:20
      a=maxptime:240
      a=curr:qos local sendrecv
      a=curr:qos remote sendrecv
      a=des:qos mandatory local sendrecv
      a=des:qos mandatory remote sendrecv
    why: SRVCC has moved the far end to a circuit-switched network that has only AMR, so a new offer asks for that.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 3
    ue: 200
    default: A.3.1
    purpose: TP1
    sdp: |
      o=(next-origin)                        [source RFC 3264 8]
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)                       [source TS 26.114 6.2.5]
      a=rtpmap:(pt) AMR/8000
      a=sendrecv
    why: The phone accepts the narrowband codec.
  - step: 4
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: rtcp
    why: The RTP must change too, to the payload type of AMR and a clock of 8000 Hz.
  - step: 5
    ss: BYE
    default: A.2.8
    why: The far end hangs up.
  - step: 6
    ue: 200
    why: The phone confirms, and stops its media.

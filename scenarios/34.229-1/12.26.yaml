title: EVS call, the network switches to the AMR-WB IO mode
group: codec
source: TS 34.229-1 12.26
# Only the opening of the clause was read. The steps follow TS 34.229-5 7.19, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: In a call that it made with EVS, the UE accepts the switch from the Primary to the AMR-WB IO mode.
preamble: [C.2, C.44]
steps:
  - watch: 4.5s
    why: The call is active, with EVS in its Primary mode.
  - step: 1
    ss: re-INVITE
    default: A.2.9
    headers: {Supported: precondition}
    based-on: last
    sdp: |
      m=audio
      a=rtpmap:(pt) EVS/16000/1
      a=fmtp:(pt) (evs-answer); evs-mode-switch=1
      a=curr:qos remote sendrecv
    why: >
      The far end now has only AMR-WB, as after a handover. The network asks for the AMR-WB IO mode of EVS,
      whose frames it can pass on without transcoding.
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
      a=rtpmap:(pt) EVS/16000
      a=fmtp:(pt) evs-mode-switch=1
      a=sendrecv
    why: The phone accepts by repeating evs-mode-switch=1, which holds for both directions.
  - step: 4
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: rtcp
    why: The payload type is still that of EVS, but each frame must now be AMR-WB.
  - step: 5
    ss: BYE
    default: A.2.8
    why: The far end hangs up.
  - step: 6
    ue: 200
    why: The phone confirms, and stops its media.
errata:
  direction:
    remark: true
    step: preamble
    printed: the title has an MT call
    run: a call that the UE makes
    reason: The clause's own text has the UE make the call. Only the switch comes from the network.

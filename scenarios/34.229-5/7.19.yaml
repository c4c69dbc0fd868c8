title: MT voice call, switch to the EVS AMR-WB IO mode, over 5GS
group: codec
source: TS 34.229-5 7.19
# The purpose was read. The steps follow from it, and their numbers are ours.
# The clause's preamble was not seen. We take the MT call of its title.
basis: {steps: derived, contents: derived}
purposes:
  TP1: In an EVS call, the UE accepts an INVITE that asks for the AMR-WB IO mode.
preamble: [A.2, A.5.1]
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

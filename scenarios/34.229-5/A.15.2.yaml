title: MO video call without preconditions over 5GS
group: mo-call
source: TS 34.229-5 A.15.2
# The clause was not seen, and its number is from memory. The steps are those of A.4.2, and their numbers are ours.
# The offer is that of A.15.1 without its precondition lines.
basis: {steps: derived, contents: derived}
config:
  ue: {preconditions: false, video: true}
preamble: [A.2]
steps:
  - user: dial-video
    why: The user makes a video call.
  - step: 1
    ue: INVITE
    default: A.2.1
    conditions: [A3, A4, A28, A29, A30, A31]
    sdp-as: A.15.1 1
    sdp: |
      m=*
      a=curr:qos local (any)                 [absent]
      a=curr:qos remote (any)                [absent]
      a=des:qos (any) local (any)            [absent]
      a=des:qos (any) remote (any)           [absent]
    effect: video-added
    why: The offer has EVS speech and H.264 video, and no preconditions.
  - step: 2
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 3
    ss: 183
    based-on: offer
    sdp: |
      b=AS:(sum)
      m=audio
      b=AS:65
    effect: video-added
    why: The far end takes both streams. The network sets up QoS flows from this answer, but nobody waits for them.
  - step: 4
    ue: PRACK
    why: PRACK acknowledges the reliable 183.
  - step: 5
    ss: 200
    why: The PRACK gets its response.
  - step: 6
    ss: 180
    why: The far end rings.
  - step: 7
    ss: 200
    why: The far end picks up.
  - step: 8
    ue: ACK
    why: ACK completes the call, and speech and pictures flow.

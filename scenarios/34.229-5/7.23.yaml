title: MT voice call, add and remove video, without preconditions, over 5GS
group: video
source: TS 34.229-5 7.23
# The purposes were read. The steps follow from them, and their numbers are ours.
# The network made the voice call. The UE adds the video, and the network removes it. No SDP was seen.
basis: {steps: derived, contents: derived}
config:
  ue: {video: true}
purposes:
  TP1: Told to add video, the UE sends a re-INVITE with speech and video.
  TP2: The UE acknowledges the 183 with PRACK.
  TP3: The UE acknowledges the 200 OK with ACK.
  TP4: The UE accepts a re-INVITE that removes the video.
preamble: [A.2, A.5.2]
steps:
  - watch: 4.5s
    why: The call starts with speech alone.
  - step: 1
    user: add-video
    why: The user turns the camera on.
  - step: 2
    ue: re-INVITE
    default: A.2.1
    purpose: TP1
    sdp-as: 7.20 2
    sdp: |
      m=*
      a=curr:qos local (any)                         [absent]
      a=des:qos (any) local (any)                    [absent]
    effect: video-added
    why: A second m= line offers H.264, with no preconditions.
  - step: 3
    ss: 100
    why: The network has the re-INVITE.
  - step: 4
    ss: 183
    based-on: offer
    effect: video-added
    why: The far end takes the video. The network sets up a QoS flow from this answer, but nobody waits for it.
  - step: 5
    ue: PRACK
    purpose: TP2
    why: PRACK acknowledges the reliable 183.
  - step: 6
    ss: 200
    why: The PRACK gets its response.
  - step: 7
    ss: 200
    default: A.3.1
    why: The re-INVITE gets its final response.
  - step: 8
    ue: ACK
    default: A.2.7
    purpose: TP3
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 9
    ss: re-INVITE
    default: A.2.9
    based-on: last
    sdp: |
      b=AS:(sum)
      m=video 0 RTP/AVPF (fmt)
    effect: video-removed
    why: The far end turns its camera off. An m= line never leaves a session, so the video gets port 0.
  - step: 10
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 11
    ue: 200
    default: A.3.1
    purpose: TP4
    sdp: |
      c=IN (addrtype) (ue-address)
      m=audio (port) RTP/AVP (fmt)
      m=video 0 (any)                                [source RFC 3264 8.2]
    effect: video-removed
    why: Removing video needs nobody's consent, so the phone answers at once.
  - step: 12
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.
errata:
  ack:
    remark: true
    step: 8
    printed: by the third purpose, the ACK waits for the resources
    run: the UE sends it at once
    reason: A 2xx is acknowledged whatever the state of the resources (RFC 3261 13.2.2.4).

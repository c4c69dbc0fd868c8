title: MO voice call, add and remove video
group: video
source: TS 34.229-1 17.1
# Only the definition was read. The purposes follow H.17.1. The steps follow TS 34.229-5 7.20, the same case for 5GS,
# and their numbers are ours. As in C.21, the PRACK may take the place of the UPDATE.
basis: {steps: derived, contents: derived}
config:
  ue: {video: true}
purposes:
  TP1: The SIP exchange that adds video to a voice call is right.
  TP2: The offers and answers that add video, with its preconditions, are right.
  TP3: The SIP and SDP exchange that removes video is right.
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: The call starts with speech alone.
  - step: 1
    user: add-video
    why: The user turns the camera on.
  - step: 2
    ue: re-INVITE
    default: A.2.1
    purpose: [TP1, TP2]
    sdp: |
      v=0
      o=(next-origin)                                [source RFC 3264 8]
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=(start-time) (stop-time)
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) AMR-WB/16000
      m=video (port) (RTP/AVPF|RTP/AVP) (fmt)
      a=tcap:1 RTP/AVPF                              [if video-avp]
      a=pcfg:1 t=1                                   [if video-avp]
      a=rtpmap:(pt) H264/90000
      a=fmtp:(pt) profile-level-id=(att-field)
      a=curr:qos local (none|sendrecv)               [source TS 24.229 6.1.2]
      a=des:qos mandatory local sendrecv             [unverified]
      m=*
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
    effect: video-added
    why: A second m= line offers H.264. The video has no bearer yet, and says that it must have one.
  - step: 3
    ss: 100
    why: The network has the re-INVITE.
  - step: 4
    ss: 183
    headers: {Require: precondition}
    sdp-as: 34.229-5/7.20 4
    effect: video-added
    why: The far end takes the video, and asks to be told when the phone's bearer is up. Speech goes on meanwhile.
  - step: 5
    ue: PRACK
    purpose: [TP1, TP2]
    headers: |
      Require: precondition                          [if sdp; source TS 24.229 5.1.3.1]
    sdp-if: sdp
    sdp-as: 34.229-5/7.20 7
    why: PRACK acknowledges the reliable 183. If the bearer is up already, a second offer may say so here.
  - step: 6
    ss: 200
    headers: |
      Require: precondition                          [if sdp]
    sdp-if: offer-open
    sdp-as: 34.229-5/7.20 8
    effect: video-added
    why: The PRACK gets its response, with an answer if it had an offer.
  - step: 7
    ue: UPDATE
    if: not step 5 sdp
    purpose: [TP1, TP2]
    headers: |
      Require: precondition                          [source TS 24.229 5.1.3.1]
    sdp-as: 5
    why: The video bearer is up, and a second offer says so.
  - step: 8
    ss: 200
    headers: {Require: precondition}
    sdp-as: 6
    effect: video-added
    why: The far end is ready too. Every precondition is met.
  - step: 9
    ss: 200
    default: A.3.1
    why: The re-INVITE gets its final response. Nobody rings for a change to a call.
  - step: 10
    ue: ACK
    default: A.2.7
    purpose: TP1
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 11
    user: remove-video
    why: The user turns the camera off.
  - step: 12
    ue: re-INVITE
    default: A.2.1
    purpose: TP3
    sdp: |
      o=(next-origin)                                [source RFC 3264 8]
      c=IN (addrtype) (ue-address)
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) AMR-WB/16000
      m=video 0 (any)                                [source RFC 3264 8.2]
    effect: video-removed
    why: An m= line never leaves a session. Port 0 is how a stream is removed.
  - step: 13
    ss: 100
    why: The network has the re-INVITE.
  - step: 14
    ss: 200
    default: A.3.1
    headers: {Require: precondition}
    based-on: offer
    effect: video-removed
    why: The answer mirrors the offer, with port 0 for the video too.
  - step: 15
    ue: ACK
    default: A.2.7
    purpose: TP3
    why: ACK completes the change.
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.
  - step: 16
    user: hang-up
    why: The user ends the call.
  - step: 17
    ue: BYE
    default: A.2.8
    why: BYE releases the call.
  - step: 18
    ss: 200
    why: The network confirms.

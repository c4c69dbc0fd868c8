title: MT voice call, add and remove video
group: video
source: TS 34.229-1 17.2
# The clause was not seen; H.17.2 cites it. The purposes and the video follow H.17.2, and the preconditions C.11.
# The step numbers are ours, and rows that are from memory only warn.
basis: {steps: derived, contents: derived}
config:
  ue: {video: true}
purposes:
  TP1: The SIP exchange that adds video to a voice call is right.
  TP2: The offers and answers that add video, with its preconditions, are right.
  TP3: The SIP and SDP exchange that removes video is right.
preamble: [C.2, C.11 1-13]
steps:
  - watch: 4.5s
    why: The call starts with speech alone.
  - step: 1
    ss: re-INVITE
    default: A.2.9
    headers: {Supported: precondition}
    based-on: last
    sdp: |
      b=AS:(sum)
      m=audio
      a=curr:qos remote sendrecv
      m=video (port) RTP/AVPF 101
      b=AS:315
      b=RS:0
      b=RR:2500
      a=rtpmap:101 H264/90000
      a=fmtp:101 packetization-mode=0;profile-level-id=42e00c;sprop-parameter-sets=J0LgDJWgUH6Af1A=,KM46gA==
      a=rtcp-fb:* trr-int 5000
      a=rtcp-fb:* nack
      a=rtcp-fb:* nack pli
      a=rtcp-fb:* ccm fir
      a=rtcp-fb:* ccm tmmbr
      a=curr:qos local none
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos optional remote sendrecv
    effect: video-added
    why: The far end turns its camera on. The video has no bearer yet, and says that it must have one.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 3
    user: accept
    wait: 5s
    why: Video needs the user's consent.
  - step: 4
    ue: 183
    parallel: 3
    default: A.2.3
    purpose: [TP1, TP2]
    headers: {Require: precondition}
    sdp: |
      v=0
      o=(next-origin)                                [source RFC 3264 8]
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) AMR-WB/16000
      m=video (port) RTP/AVPF (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) H264/90000
      a=fmtp:(pt) packetization-mode=0; profile-level-id=(att-field)
      a=curr:qos local (none|sendrecv)               [source RFC 3312 5.2]
      a=conf:qos remote sendrecv                     [unverified]
    effect: video-added
    why: The phone takes the video, and asks to be told when the far end's bearer is up.
  - step: 5
    ss: PRACK
    why: PRACK acknowledges the reliable 183.
  - step: 6
    ue: 200
    purpose: TP1
    why: The phone confirms the PRACK.
  - step: 7
    ss: UPDATE
    headers: {Require: precondition}
    sdp-as: C.11 7
    why: The far end's bearer is up, and a second offer says so.
  - step: 8
    ue: 200
    purpose: [TP1, TP2]
    headers: {Require: precondition}
    sdp-as: 4
    sdp: |
      m=video
      a=conf:qos remote sendrecv                     [optional; unverified]
    effect: video-added
    why: The answer gives the state of the phone's own bearer.
  - step: 9
    ue: 200
    default: A.3.1
    purpose: TP1
    why: Both bearers are up, so the re-INVITE gets its final response.
  - step: 10
    ss: ACK
    default: A.2.7
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 11
    ss: re-INVITE
    default: A.2.9
    headers: {Supported: precondition}
    based-on: last
    sdp: |
      b=AS:(sum)
      m=video 0 RTP/AVPF (fmt)
    effect: video-removed
    why: The far end turns its camera off. An m= line never leaves a session, so the video gets port 0.
  - step: 12
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 13
    ue: 200
    default: A.3.1
    purpose: TP3
    sdp: |
      c=IN (addrtype) (ue-address)
      m=audio (port) RTP/AVP (fmt)
      m=video 0 (any)                                [source RFC 3264 8.2]
    effect: video-removed
    why: Removing video needs nobody's consent, so the phone answers at once.
  - step: 14
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.
  - step: 15
    ss: BYE
    default: A.2.8
    why: The far end hangs up.
  - step: 16
    ue: 200
    why: The phone confirms, and stops its media.

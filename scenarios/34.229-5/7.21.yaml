title: MO voice call, add and remove video, without preconditions, over 5GS
group: video
source: TS 34.229-5 7.21
# The purposes were read. The steps follow from them, and their numbers are ours.
# The UE made the voice call. The network adds the video, and the UE removes it. The video is that of TS 34.229-1 H.17.2.
basis: {steps: derived, contents: derived}
config:
  ue: {video: true}
variations:
  a UE that answers in a 183: {ue: {choices: {re-invite-183: true}}}
purposes:
  TP1: The UE answers an offer of video, in a 183 or in the 200 OK.
  TP2: After a 183, the UE answers the PRACK and then the re-INVITE with 200 OK.
  TP3: Told to remove the video, the UE sends a re-INVITE that does so.
  TP4: The UE acknowledges the 200 OK for that with ACK.
preamble: [A.2, A.4.2]
steps:
  - watch: 4.5s
    why: The call starts with speech alone.
  - step: 1
    ss: re-INVITE
    default: A.2.9
    based-on: last
    sdp: |
      b=AS:(sum)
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
    effect: video-added
    why: The far end turns its camera on. A second m= line offers H.264.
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
    optional: true
    parallel: 3
    default: A.2.3
    purpose: TP1
    sdp: |
      v=0
      o=(next-origin)                                [source RFC 3264 8]
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) EVS/16000
      m=video (port) RTP/AVPF (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) H264/90000
      a=fmtp:(pt) packetization-mode=0; profile-level-id=(att-field)
      a=curr:qos local (any)                         [absent]
    effect: video-added
    why: The phone may give its answer in a reliable 183, so that the network can set up a QoS flow first.
  - step: 5
    ss: PRACK
    parallel: 3
    why: PRACK acknowledges the reliable 183.
  - step: 6
    ue: 200
    parallel: 3
    purpose: TP2
    why: The phone confirms the PRACK.
  - step: 7
    ue: 200
    default: A.3.1
    purpose: [TP1, TP2]
    sdp-if: sdp or not answered
    sdp-as: 4
    effect: video-added
    why: The phone accepts the change, with its answer if no 183 had it.
  - step: 8
    ss: ACK
    default: A.2.7
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 9
    user: remove-video
    why: The user turns the camera off.
  - step: 10
    ue: re-INVITE
    default: A.2.1
    purpose: TP3
    sdp: |
      o=(next-origin)                                [source RFC 3264 8]
      c=IN (addrtype) (ue-address)
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) EVS/16000
      m=video 0 (any)                                [source RFC 3264 8.2]
    effect: video-removed
    why: An m= line never leaves a session. Port 0 is how a stream is removed.
  - step: 11
    ss: 100
    why: The network has the re-INVITE.
  - step: 12
    ss: 200
    default: A.3.1
    based-on: offer
    effect: video-removed
    why: The answer mirrors the offer, with port 0 for the video too.
  - step: 13
    ue: ACK
    default: A.2.7
    purpose: TP4
    why: ACK completes the change.
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.

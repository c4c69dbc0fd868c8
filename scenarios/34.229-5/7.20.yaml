title: MO voice call, add and remove video, with preconditions, over 5GS
group: video
source: TS 34.229-5 7.20
# The purposes were read. The steps follow from them, and their numbers are ours.
# No SDP was seen. The video follows TS 34.229-1 H.17.1, and rows that are from memory only warn.
basis: {steps: derived, contents: derived}
config:
  ue:
    video: true
    choices: {offer-in-prack: false}
purposes:
  TP1: Told to add video, the UE sends a re-INVITE with speech and video.
  TP2: The UE acknowledges the 183 with PRACK.
  TP3: Once the video has its resources, the UE says so in an UPDATE.
  TP4: The UE acknowledges the 200 OK with ACK.
  TP5: Told to remove the video, the UE sends a re-INVITE that does so.
  TP6: The UE acknowledges the 200 OK for that with ACK.
preamble: [A.2, A.4.1]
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
    sdp: |
      v=0
      o=(next-origin)                                [source RFC 3264 8]
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=(start-time) (stop-time)
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) EVS/16000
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
    why: A second m= line offers H.264. The video has no QoS flow yet, and says that it must have one.
  - step: 3
    ss: 100
    why: The network has the re-INVITE.
  - step: 4
    ss: 183
    headers: {Require: precondition}
    based-on: offer
    sdp: |
      m=video
      a=curr:qos local none
      a=des:qos mandatory local sendrecv
      a=conf:qos remote sendrecv
    effect: video-added
    why: The far end takes the video, and asks to be told when the phone's resources are there. Speech goes on meanwhile.
  - step: 5
    ue: PRACK
    purpose: TP2
    why: PRACK acknowledges the reliable 183.
  - step: 6
    ss: 200
    why: The PRACK gets its response.
  - step: 7
    ue: UPDATE
    purpose: TP3
    headers: |
      Require: precondition                          [source TS 24.229 5.1.3.1]
    sdp: |
      o=(next-origin)                                [source RFC 3264 8]
      c=IN (addrtype) (ue-address)
      m=audio (port) RTP/AVP (fmt)
      m=video (port) (RTP/AVPF|RTP/AVP) (fmt)
      a=rtpmap:(pt) H264/90000
      m=*
      a=sendrecv                                     [source TS 24.229 6.1.2]
      a=curr:qos local sendrecv                      [source RFC 3312 7]
    why: The video has its resources, and a second offer says so.
  - step: 8
    ss: 200
    headers: {Require: precondition}
    based-on: offer
    sdp: |
      m=*
      a=curr:qos local sendrecv
    effect: video-added
    why: The far end is ready too. Every precondition is met.
  - step: 9
    ss: 200
    default: A.3.1
    why: The re-INVITE gets its final response. Nobody rings for a change to a call.
  - step: 10
    ue: ACK
    default: A.2.7
    purpose: TP4
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 11
    user: remove-video
    why: The user turns the camera off.
  - step: 12
    ue: re-INVITE
    default: A.2.1
    purpose: TP5
    sdp: |
      o=(next-origin)                                [source RFC 3264 8]
      c=IN (addrtype) (ue-address)
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) EVS/16000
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
    purpose: TP6
    why: ACK completes the change.
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.

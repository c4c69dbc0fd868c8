title: MO voice call, add and remove video, over WLAN
group: video
source: TS 34.229-1 G.17.1
# The tables and the purposes were not read. They follow H.17.1, with the AMR-WB of C.21a.
basis: {steps: read, contents: derived}
config:
  ue: {video: true}
purposes:
  TP1: The SIP exchange that adds video to a voice call is right.
  TP2: The offer that adds video is right.
  TP3: The SIP and SDP exchange that removes video is right.
preamble: [C.2c, C.21a]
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
      o=(next-origin)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=(start-time) (stop-time)
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) AMR-WB/16000
      m=video (port) (RTP/AVPF|RTP/AVP) (fmt)
      a=tcap:1 RTP/AVPF                      [if video-avp]
      a=pcfg:1 t=1                           [if video-avp]
      a=rtpmap:(pt) H264/90000
      a=fmtp:(pt) profile-level-id=(att-field)
      m=*
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=curr:qos local sendrecv              [unverified]
    effect: video-added
    why: A second m= line offers H.264. Over Wi-Fi the new stream is ready at once, so no 183 or UPDATE is needed.
  - step: 3
    ss: 100
    why: The network has the re-INVITE.
  - step: 4
    ss: 200
    default: A.3.1
    headers: {Require: precondition}
    based-on: offer
    sdp: |
      m=*
      a=curr:qos local sendrecv
    effect: video-added
    why: The far end accepts the video, and is ready for it too.
  - step: 5
    ue: ACK
    default: A.2.7
    purpose: TP1
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 6
    user: remove-video
    why: The user turns the camera off.
  - step: 7
    ue: re-INVITE
    default: A.2.1
    purpose: TP3
    sdp: |
      o=(next-origin)
      c=IN (addrtype) (ue-address)
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) AMR-WB/16000
      m=video 0 RTP/AVPF (fmt)
    effect: video-removed
    why: An m= line never leaves a session. Port 0 is how a stream is removed.
  - include: H.17.1
    steps: 11-13
    as: 8
    except:
      - {step: 13, purpose: TP3}
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.
  - user: hang-up
    why: The user ends the call.
  - include: C.32
    steps: 2-3
    as: 11

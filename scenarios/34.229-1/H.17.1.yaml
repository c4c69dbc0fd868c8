title: MO voice call, add and remove video, fixed broadband
group: video
source: TS 34.229-1 H.17.1
basis: {steps: read, contents: read}
config:
  ue: {video: true}
# The clause does not say which step serves which purpose. That assignment is ours.
purposes:
  TP1: The SIP exchange that adds video to a voice call is right.
  TP2: The offer and answer that add video are right.
  TP3: The SIP and SDP exchange that removes video is right.
preamble: [C.2b, C.21c]
steps:
  - watch: 4.5s
    why: The call starts with speech alone.
  - step: 1
    user: add-video
    why: The user turns the camera on.
  - step: 2
    ue: re-INVITE
    default: A.2.1
    conditions: [A5]
    purpose: [TP1, TP2]
    headers: |
      Proxy-Authorization: Digest            [printed digest-security]
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=(start-time) (stop-time)
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) AMR/8000
      a=fmtp:(pt) mode-change-capability=2; max-red=(0..220)
      a=ptime:20
      a=maxptime:240
      m=video (port) (RTP/AVPF|RTP/AVP) (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=tcap:1 RTP/AVPF                      [if video-avp]
      a=pcfg:1 t=1                           [if video-avp]
      a=tcap:1 RTP/AVPF                      [absent; if not video-avp; derived]
      a=rtpmap:(pt) H264/90000
      a=fmtp:(pt) profile-level-id=(att-field)
    effect: video-added
    why: >
      A second m= line offers H.264. The terminal may offer the feedback profile AVPF outright,
      or offer AVP and name AVPF as a configuration that it would prefer.
  - step: 3
    ss: 100
    why: The network has the re-INVITE.
  - void: 4-6
  - step: 7
    ss: 200
    default: A.3.1
    headers: {Content-Type: application/sdp}
    sdp: |
      v=0
      o=- 1111111111 (sess-version) IN (addrtype) (ss-address)   [erratum sdp-version]
      o=- 1111111111 1111111111 IN (addrtype) (ss-address)       [printed sdp-version]
      s=-
      c=IN (addrtype) (ss-address)
      b=AS:(sum)                                                 [erratum session-bandwidth]
      b=AS:30                                                    [printed session-bandwidth]
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:(copy)
      b=RS:(copy)
      b=RR:(copy)
      a=rtpmap:(pt) AMR/8000/1
      a=fmtp:(pt) mode-change-capability=2; max-red=220
      a=ptime:20
      a=maxptime:240
      m=video (port) (profile) (fmt)                             [erratum acfg-profile]
      m=video (port) (offered-profile) (fmt)                     [printed acfg-profile]
      b=AS:(copy)
      b=RS:(copy)
      b=RR:(copy)
      a=acfg:(acfg)
      a=rtpmap:(pt) H264/90000
      a=fmtp:(pt) (h264-answer)
    effect: video-added
    why: The far end accepts the video, over AVPF.
  - step: 8
    ue: ACK
    default: A.2.7
    purpose: TP1
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 9
    user: remove-video
    why: The user turns the camera off.
  - step: 10
    ue: re-INVITE
    default: A.2.1
    conditions: [A5]
    purpose: TP3
    headers: |
      Proxy-Authorization: Digest            [printed digest-security]
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=(start-time) (stop-time)
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) AMR/8000
      a=fmtp:(pt)
      a=ptime:20
      a=maxptime:240
      m=video 0 RTP/AVPF (fmt)
    effect: video-removed
    why: An m= line never leaves a session. Port 0 is how a stream is removed.
  - step: 11
    ss: 100
    why: The network has the re-INVITE.
  - step: 12
    ss: 200
    default: A.3.1
    headers: {Content-Type: application/sdp}
    based-on: offer
    effect: video-removed
    why: The answer mirrors the offer, with port 0 for the video too.
  - step: 13
    ue: ACK
    default: A.2.7
    purpose: TP3
    why: ACK completes the change.
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.
  - user: hang-up
    why: The user ends the call.
  - step: 14
    ue: BYE
    default: A.2.8
    headers: |
      Require: sec-agree                     [printed digest-security]
      Proxy-Require: sec-agree               [printed digest-security]
      Security-Verify: (security-verify)     [printed digest-security]
      Proxy-Authorization: Digest            [printed digest-security]
    why: BYE releases the call.
  - step: 15
    ss: 200
    why: The network confirms.
errata:
  capability-lines:
    remark: true
    step: 2
    printed: a=pcfg cites a void note, and a bare a=fmtp has no rtpmap
    run: tcap and pcfg exactly when the profile is RTP/AVP; telephone-event is optional
    reason: Note 8 covers both capability lines, and the rtpmap that the second fmtp belonged to is gone.
  sdp-version:
    step: 7
    printed: the o= version stays 1111111111
    run: the previous version plus one
    reason: A description that has changed needs a higher version (RFC 3264 8).
  session-bandwidth:
    step: 7
    printed: b=AS:30 for the session
    run: the sum of the streams
    reason: The video stream alone needs more than that.
  acfg-profile:
    step: 7
    printed: RTP/AVP may be answered together with a=acfg
    run: RTP/AVPF whenever there is a=acfg
    reason: a=acfg says that the answer takes the potential configuration, whose profile is RTP/AVPF (RFC 5939 3.6.2).
  digest-security:
    step: 2, 10, 14
    printed: under SIP Digest the default BYE wants sec-agree and Security-Verify, and INVITE and BYE want Proxy-Authorization
    run: none of them is required
    reason: The SS sends neither Security-Server nor a 407 here, so a correct UE has nothing to put in them.
  copied-answer:
    remark: true
    step: 12
    printed: the offer is copied, with only o=, c= and the speech port changed
    run: >
      the copy also keeps one speech codec, mirrors a direction, and has no attributes for the removed video
      or lines that describe the UE alone, such as a=rtcp
    reason: A plain copy is no legal answer to every offer that step 10 allows (RFC 3264 6.1, TS 26.114 6.2.2.3).
  parameter-sets:
    remark: true
    step: 7
    printed: the format parameters are copied from the offer
    run: >
      packetization-mode and profile-level-id are copied. The SS adds its own sprop-parameter-sets
      if they are of that profile and level
    reason: Parameter sets describe what their author sends, and must fit the profile-level-id beside them (RFC 6184 8.1, 8.2.2).

title: MT voice call, add and remove video, fixed broadband
group: video
source: TS 34.229-1 H.17.2
basis: {steps: read, contents: read}
config:
  ue: {video: true}
# The clause does not say which step serves which purpose. That assignment is ours.
purposes:
  TP1: The SIP exchange that adds video to a voice call is right.
  TP2: The offer and answer that add video are right.
  TP3: The SIP and SDP exchange that removes video is right.
preamble:
  - C.2b
  - {include: C.11c, steps: 1-8, erratum: preamble}
  - {include: C.11c, printed: preamble}
steps:
  - watch: 4.5s
    why: The call starts with speech alone.
  - step: 1
    ss: re-INVITE
    default: A.2.9
    sdp: |
      v=0
      o=- 1111111111 (sess-version) IN (addrtype) (ss-address)   [erratum sdp-version]
      o=- 1111111111 1111111111 IN (addrtype) (ss-address)       [printed sdp-version]
      s=-
      c=IN (addrtype) (ss-address)
      b=AS:352
      t=0 0
      m=audio (port) RTP/AVP 99
      b=AS:37
      b=RS:0
      b=RR:2000
      a=rtpmap:99 AMR/8000/1
      a=fmtp:99 mode-change-capability=2; max-red=220
      a=ptime:20
      a=maxptime:240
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
    why: The far end turns its camera on. A second m= line offers H.264, with the feedback that repairs lost pictures.
  - step: 2
    ue: 100
    optional: true
    why: The terminal may say that it has the re-INVITE, while it asks its user.
  - void: 3-5
  - step: 6
    user: accept
    wait: 5s
    why: Video needs the user's consent. It is given after the 100, or after five seconds without one.
  - step: 7
    ue: 200
    default: A.3.1
    purpose: [TP1, TP2]
    headers: {Content-Type: application/sdp}
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) AMR/8000
      a=fmtp:(pt)
      m=video (port) RTP/AVPF (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) H264/90000
      a=fmtp:(pt) packetization-mode=0; profile-level-id=(att-field)
    effect: video-added
    why: The answer takes the video, and keeps the offered packetization mode.
  - step: 8
    ss: ACK
    default: A.2.7
    why: ACK completes the change, and pictures flow both ways.
  - watch: rtcp
    why: The SS listens for long enough to judge RTP and RTCP on both streams.
  - step: 9
    ss: re-INVITE
    default: A.2.9
    sdp-as: 1
    sdp: |
      b=AS:37
      m=video 0 RTP/AVPF 101                                     [erratum video-port]
      m=video (port) RTP/AVPF 101                                [printed video-port]
      a=fmtp:101packetization-mode=0;profile-level-id=42e00c;sprop-parameter-sets=J0LgDJWgUH6Af1A=,KM46gA==  [printed fmtp-space]
    effect: video-removed
    why: An m= line never leaves a session. Port 0 is how a stream is removed.
  - step: 10
    ue: 100
    optional: true
    why: The terminal may say that it has the re-INVITE.
  - step: 11
    ue: 200
    default: A.3.1
    purpose: TP3
    headers: |
      Require: precondition                                      [printed require-precondition]
      Content-Type: application/sdp
    effect: video-removed
    why: Removing video needs nobody's consent, so the terminal answers at once.
  - step: 12
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: 4.5s
    why: Speech goes on, and the video has stopped.
  - step: 13
    ss: BYE
    default: A.2.8
    why: The far end hangs up.
  - step: 14
    ue: 200
    why: The terminal confirms, and stops its media.
errata:
  preamble:
    printed: all of C.11c
    run: C.11c up to its step 8
    reason: C.11c ends with BYE, which would leave no dialog for a re-INVITE.
  sdp-version:
    step: 1, 9
    printed: the same o= version as in the preamble
    run: one higher each time
    reason: A description that has changed needs a higher version (RFC 3264 8).
  video-port:
    step: 9
    printed: the video stream keeps its port
    run: m=video 0
    reason: The step is to remove the video, and only port 0 does that (RFC 3264 8.2).
  fmtp-space:
    step: 9
    printed: a=fmtp:101packetization-mode=0
    run: a space after the payload type
    reason: Without it the line is no fmtp attribute (RFC 4566 6).
  require-precondition:
    step: 11
    printed: "a table headed step 12 wants Require: precondition"
    run: the table belongs to step 11, and the tag is not required
    reason: Preconditions were never offered in this call, so a correct UE does not require them.
  unchecked-formats:
    remark: true
    step: 7
    printed: payload types and the parameters of AMR are not checked
    run: no row checks them, but the general rules do, and the video must flow both ways
    reason: >
      An answer that changes the framing of AMR breaks the call (RFC 4867 8.3.1),
      and the clause's definition is of video in both directions.
  unchecked-answer:
    remark: true
    step: 11
    printed: the SDP is not checked
    run: no row checks it, but the general rules do, and it must remove the video and keep the speech
    reason: The third purpose is about the SDP exchange, and this is the UE's only part in it.

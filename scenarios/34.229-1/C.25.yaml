title: MO video call with preconditions
group: mo-call
source: TS 34.229-1 C.25
# The SDP was not read. The speech follows C.21, the video offer C.25b and its answer H.17.1.
basis: {steps: read, contents: derived}
config:
  ue: {video: true}
preamble: [C.2]
steps:
  - step: 1
    user: dial-video
    why: The user makes a video call.
  - include: C.21
    steps: 2-13
    except:
      - step: 2
        basis: read
        source: TS 34.229-1 C.25b
        sdp: |
          m=video (port) (RTP/AVPF|RTP/AVP) (fmt)
          b=AS:(bandwidth)
          b=RS:(bandwidth)
          b=RR:(bandwidth)
          a=tcap:1 RTP/AVPF                          [if video-avp]
          a=pcfg:1 t=1                               [if video-avp]
          a=rtpmap:(pt) H264/90000
          a=fmtp:(pt) profile-level-id=(att-field)
        effect: video-added
        why: The offer has speech and H.264 video. Each stream needs a bearer of its own.
      - step: 4
        sdp: |
          b=AS:(sum)
          m=video (port) (profile) (fmt)
          b=AS:(copy)
          b=RS:(copy)
          b=RR:(copy)
          a=acfg:(acfg)
          a=rtpmap:(pt) H264/90000
          a=fmtp:(pt) (h264-answer)
          a=curr:qos local none                      [unverified]
          a=curr:qos remote (ue-status)              [unverified]
          a=des:qos mandatory local sendrecv         [unverified]
          a=des:qos mandatory remote sendrecv        [unverified]
          a=conf:qos remote sendrecv                 [unverified]
        effect: video-added
        why: The far end takes both streams without ringing, and asks to be told when the phone's bearers are up.
      - step: 5
        sdp: |
          m=video (port) RTP/AVPF (fmt)
          a=rtpmap:(pt) H264/90000                   [source GSMA IR.92 2.4.1]

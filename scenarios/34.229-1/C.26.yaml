title: MT video call with preconditions
group: mt-call
source: TS 34.229-1 C.26
# The SDP was not read. The speech follows C.11 and the video H.17.2.
basis: {steps: read, contents: derived}
config:
  ue: {video: true}
preamble: [C.2]
steps:
  - include: C.11
    except:
      - step: 1
        conditions: [A8]
        sdp: |
          b=AS:352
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
        why: A video call comes in. The caller has no bearers yet, and says that it must have one for each stream.
      - step: 4
        sdp: |
          m=video (port) RTP/AVPF (fmt)
          b=AS:(bandwidth)
          b=RS:(bandwidth)
          b=RR:(bandwidth)
          a=rtpmap:(pt) H264/90000
          a=fmtp:(pt) packetization-mode=0; profile-level-id=(att-field)
        effect: video-added
        why: The phone takes both streams without ringing, and asks to be told when the caller's bearers are up.
      - {step: 8, effect: video-added}
      - {step: 13, why: "ACK completes the call, and speech and pictures flow."}

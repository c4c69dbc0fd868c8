title: MT video call without preconditions over 5GS
group: mt-call
source: TS 34.229-5 A.16.2
# The clause was not seen, and its number is from memory. The steps are those of A.5.2, and their numbers are ours.
# The video is that of TS 34.229-1 H.17.2.
#   INVITE, (100), 183, PRACK, 200, 180, (PRACK, 200), the user accepts, 200, ACK
basis: {steps: derived, contents: derived}
config:
  ue: {video: true}
preamble: [A.2]
steps:
  - include: A.5.2
    except:
      - step: 1
        conditions: [A8]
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
        why: A video call comes in, offering EVS and H.264 with no preconditions.
      - step: 3
        sdp: |
          m=video (port) RTP/AVPF (fmt)
          b=AS:(bandwidth)
          b=RS:(bandwidth)
          b=RR:(bandwidth)
          a=rtpmap:(pt) H264/90000
          a=fmtp:(pt) packetization-mode=0; profile-level-id=(att-field)
        effect: video-added
        why: The phone takes both streams before it rings, so that the network can set up their QoS flows.

title: MT voice call, add and remove video, with preconditions, over 5GS
group: video
source: TS 34.229-5 7.22
# The purposes were read. The steps follow from them, and their numbers are ours.
# The network made the voice call. The UE adds the video as in 7.20, and the network removes it.
basis: {steps: derived, contents: derived}
purposes:
  TP1: Told to add video, the UE sends a re-INVITE with speech and video.
  TP2: The UE acknowledges the 183 with PRACK.
  TP3: Once the video has its resources, the UE says so in an UPDATE.
  TP4: The UE acknowledges the 200 OK with ACK.
  TP5: The UE accepts a re-INVITE that removes the video.
preamble: [A.2, A.5.1]
steps:
  - include: "7.20"
    steps: "-10"
    except:
      - {step: 2, purpose: TP1}     # re-INVITE, which gets 100 and 183
      - {step: 5, purpose: TP2}     # PRACK
      - {step: 7, purpose: TP3}     # UPDATE; then the re-INVITE gets its 200
      - {step: 10, purpose: TP4}    # ACK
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
    purpose: TP5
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

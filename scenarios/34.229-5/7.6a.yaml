title: MT voice call with preconditions, default EVS configuration, over 5GS
group: mt-call
source: TS 34.229-5 7.6a
# The purposes were read. The steps and their numbers are those of A.5.1, then A.8.
# That the default configuration is A2 is from memory, so an answer with another only warns.
basis: {steps: derived, contents: derived}
config:
  ue:
    evs: A2
    choices: {reliable-180: true}
purposes:
  TP1: The UE accepts the default EVS configuration in a 183.
  TP2: The UE answers the PRACK with 200 OK.
  TP3: The UE answers the UPDATE with SDP, and then rings.
  TP4: The UE's 180 is reliable, and it answers the PRACK for it.
  TP5: The UE sends 200 OK when its user accepts the call.
  TP6: The UE answers the network's BYE with 200 OK.
preamble: [A.2]
steps:
  - include: A.5.1
    except:
      - step: 1                     # INVITE
        sdp: |
          m=audio
          a=fmtp:96 br=5.9-24.4; bw=nb-swb; max-red=220      [unverified]
        why: A call comes in, offering the default EVS configuration first.
      - step: 3                     # 183
        purpose: TP1
        sdp: &default |
          m=audio
          a=rtpmap:(pt) EVS/16000
          a=fmtp:(pt) br=5.9-24.4; bw=nb-swb                 [unverified; source GSMA NG.114 C.3]
          a=fmtp:(pt) mode-set=(unchecked)
      - {step: 5, purpose: TP2}     # 200 for PRACK
      - {step: 7, purpose: TP3, sdp: *default}    # 200 for UPDATE
      - step: 8                     # 180
        purpose: [TP3, TP4]
        conditions: [A3]
        why: Both sides have their resources, so the phone rings. By default it sends every 18x reliably.
      - {step: 10, purpose: TP4}    # 200 for PRACK
      - {step: 11, purpose: TP5}    # 200 for INVITE, which gets its ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.
  - include: A.8
    steps: 1-2
    as: 13
    except:
      - {step: 2, purpose: TP6}     # 200 for the network's BYE

title: MT video call with preconditions at both ends over 5GS
group: mt-call
source: TS 34.229-5 7.16
# The purposes were read. The steps and their numbers are those of A.16.1, then A.8.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE may answer the INVITE with 100 Trying.
  TP2: The UE answers the offer of speech and video in a 183.
  TP3: The UE answers the PRACK with 200 OK.
  TP4: The UE answers the UPDATE with SDP, and then rings.
  TP5: If its 180 was reliable, the UE answers the PRACK for it.
  TP6: The UE sends 200 OK when its user accepts the call.
  TP7: The UE answers the network's BYE with 200 OK.
preamble: [A.2]
steps:
  - include: A.16.1
    except:
      - {step: 2, purpose: TP1}     # 100
      - {step: 3, purpose: [TP1, TP2]}    # 183
      - {step: 5, purpose: TP3}     # 200 for PRACK
      - {step: 7, purpose: TP4}     # 200 for UPDATE
      - {step: 8, purpose: [TP4, TP5]}    # 180
      - {step: 10, purpose: TP5}    # 200 for PRACK
      - {step: 11, purpose: TP6}    # 200 for INVITE, which gets its ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.
  - include: A.8
    steps: 1-2
    as: 13
    except:
      - {step: 2, purpose: TP7}     # 200 for the network's BYE
errata:
  permission:
    remark: true
    step: 2, 10
    printed: the first purpose only permits a 100, and the fifth applies only after a reliable 180
    run: the 183 serves the first too, and the 180 the fifth
    reason: Those messages show what the UE chose. Without them a correct UE could leave either purpose with nothing to judge.

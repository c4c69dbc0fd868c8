title: MO video call with preconditions at both ends over 5GS
group: mo-call
source: TS 34.229-5 7.14
# The purposes were read. The steps and their numbers are those of A.15.1.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE's INVITE offers speech and video, with preconditions.
  TP2: The UE acknowledges the 183 with PRACK.
  TP3: Once its resources are there, the UE says so in an UPDATE.
  TP4: The UE acknowledges the reliable 180 with PRACK.
  TP5: The UE acknowledges the 200 OK with ACK.
preamble: [A.2]
steps:
  - include: A.15.1
    except:
      - {step: 1, purpose: TP1}     # INVITE, which gets 100 and 183
      - {step: 4, purpose: TP2}     # PRACK
      - {step: 6, purpose: TP3}     # UPDATE; then the far end rings
      - {step: 9, purpose: TP4}     # PRACK; then the far end picks up
      - {step: 12, purpose: TP5}    # ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

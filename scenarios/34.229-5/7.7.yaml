title: MT voice call without preconditions at either end over 5GS
group: mt-call
source: TS 34.229-5 7.7
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE answers the offer in a 183, with no preconditions.
  TP2: The UE answers the PRACK with 200 OK.
  TP3: The UE then rings, and sends 200 OK when its user accepts the call.
preamble: [A.2]
steps:
  - include: A.5.2
    except:
      - step: 3                     # 183, after the INVITE and an optional 100
        purpose: TP1
        headers: |
          Require: precondition              [absent; source TS 24.229 5.1.4.1]
        sdp: |
          m=*
          a=curr:qos local (any)             [absent]
      - {step: 5, purpose: TP2}     # 200 for PRACK
      - {step: 6, purpose: TP3}     # 180; then the user accepts
      - {step: 9, purpose: TP3}     # 200 for INVITE, which gets its ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

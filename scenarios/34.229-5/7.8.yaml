title: MT voice call, preconditions only at the UE, over 5GS
group: mt-call
source: TS 34.229-5 7.8
# The purpose was read. The steps follow from it, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {preconditions: true}
purposes:
  TP1: A UE that uses preconditions sets the call up without them when the INVITE has no precondition tag.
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
      - {step: 5, purpose: TP1}     # 200 for PRACK
      - {step: 6, purpose: TP1}     # 180; then the user accepts
      - {step: 9, purpose: TP1}     # 200 for INVITE, which gets its ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

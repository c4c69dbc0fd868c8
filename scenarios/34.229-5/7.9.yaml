title: MT voice call, preconditions only at the caller, over 5GS
group: mt-call
source: TS 34.229-5 7.9
# Only the title was read. The purpose follows TS 34.229-1 12.13c, the same case for EPS. The step numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: A UE that is set not to use preconditions sets the call up without them, although the INVITE offers them.
preamble: [A.2]
steps:
  - include: A.5.2
    except:
      - step: 1                     # INVITE
        headers: {Supported: precondition}
        sdp: |
          m=*
          a=curr:qos local none
          a=curr:qos remote none
          a=des:qos mandatory local sendrecv
          a=des:qos optional remote sendrecv
        why: A call comes in from a caller that would use preconditions, but does not insist on them.
      - step: 3                     # 183, after the INVITE and an optional 100
        purpose: TP1
        headers: |
          Require: precondition              [absent; source TS 24.229 5.1.5A]
        sdp: |
          m=*
          a=curr:qos local (any)             [absent]
      - {step: 5, purpose: TP1}     # 200 for PRACK
      - {step: 6, purpose: TP1}     # 180; then the user accepts
      - {step: 9, purpose: TP1}     # 200 for INVITE, which gets its ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

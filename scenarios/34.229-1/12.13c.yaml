title: MT speech call, preconditions only at the caller
group: mt-call
source: TS 34.229-1 12.13c
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {preconditions: false}
purposes:
  TP1: The SIP exchange that sets the call up is right.
  TP2: A UE that is set not to use preconditions negotiates the media without them, although the INVITE offers them.
preamble: [C.2]
steps:
  - include: 12.13b
    except:
      - step: 1                           # INVITE
        headers: {Supported: precondition}
        sdp: |
          m=*
          a=curr:qos local none
          a=curr:qos remote none
          a=des:qos mandatory local sendrecv
          a=des:qos optional remote sendrecv
        why: A call comes in from a caller that would use preconditions, but does not insist on them.
      - {step: 3, purpose: [TP1, TP2]}    # 183, optional
      - {step: 5, purpose: TP1}           # 200 for PRACK
      - {step: 6, purpose: [TP1, TP2]}    # 180, optional
      - {step: 8, purpose: TP1}           # 200 for PRACK; then the user accepts
      - {step: 10, purpose: [TP1, TP2]}   # 200 for INVITE; ACK and the network's BYE follow

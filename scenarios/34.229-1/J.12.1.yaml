title: MO speech call of a category M1 UE, and its release
group: mo-call
source: TS 34.229-1 J.12.1
# The purposes are those of 12.12. The clause does not say which step serves which. That assignment is ours.
basis: {steps: read, contents: derived}
purposes:
  TP1: The SIP exchange that sets the call up is right.
  TP2: The offers that negotiate the media and the preconditions are right.
  TP3: The UE can release the call.
preamble: [C.2]
steps:
  - include: C.21d
    except:
      - {step: 2, purpose: [TP1, TP2]}    # INVITE, which gets 100 and 183
      - {step: 5, purpose: [TP1, TP2]}    # PRACK
      - {step: 7, purpose: [TP1, TP2]}    # UPDATE, unless the PRACK had the second offer; then the far end rings
      - {step: 10, purpose: TP1}          # PRACK; then the far end picks up
      - {step: 13, purpose: TP1}          # ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.
  - step: 14
    user: hang-up
    why: The user ends the call.
  - step: 15
    ue: BYE
    default: A.2.8
    purpose: TP3
    why: BYE releases the call. It follows the route that the call's set-up recorded.
  - step: 16
    ss: 200
    why: The network confirms.

title: MO voice call with EVS, and its release
group: codec
source: TS 34.229-1 12.23
# Only the opening of the clause was read. The steps are those of C.44 with the release of 12.12.
# The step numbers, and the split into three purposes, are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The SIP exchange that sets the call up is right.
  TP2: The first offer has EVS beside AMR-WB and AMR, and the second keeps the EVS that the far end picked.
  TP3: The UE can release the call.
preamble: [C.2]
steps:
  # dial; INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200, 200, ACK
  - include: C.44
    except:
      - {step: 2, purpose: [TP1, TP2]}
      - {step: 5, purpose: [TP1, TP2]}
      - {step: 7, purpose: [TP1, TP2]}
      - {step: 10, purpose: TP1}
      - {step: 13, purpose: TP1}
  - watch: rtcp
    why: EVS flows, and must keep to the bit rates that were agreed.
  - user: hang-up
    why: The user ends the call.
  - step: 14
    ue: BYE
    default: A.2.8
    purpose: TP3
    why: BYE releases the call.
  - step: 15
    ss: 200
    why: The network confirms.

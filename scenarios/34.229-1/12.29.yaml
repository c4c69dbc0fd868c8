title: MO video call cancelled by the UE
group: mo-call
source: TS 34.229-1 12.29
# The steps were read up to the 487, and the tables not at all. The Reason is the one requirement that the clause quotes.
basis: {steps: read, contents: derived}
purposes:
  TP1: The UE cancels a video call correctly.
preamble: [C.2]
steps:
  - include: C.25
    steps: 1-11    # INVITE, 100, 183, PRACK, 200, (UPDATE, 200), 180, PRACK, 200
  - step: 11A
    user: hang-up
    why: Nobody picks up, and the user gives up.
  - step: 12
    ue: CANCEL
    default: A.2.15
    purpose: TP1
    source: TS 24.229 5.1.3.1
    headers: |
      Reason: RELEASE_CAUSE
      Reason;cause: (number)
    why: There is no call yet to release. CANCEL withdraws the INVITE, and its Reason tells the network why.
  - step: 13
    ss: 200
    why: This only confirms the CANCEL.
  - step: 14
    ss: 487
    why: The INVITE still needs a final response of its own.
  - step: 15
    ue: ACK
    default: A.2.7
    purpose: TP1
    why: The ACK for a refusal belongs to the INVITE's own transaction, so it has the same Via branch.

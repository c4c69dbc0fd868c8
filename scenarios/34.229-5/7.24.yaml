title: MT voice call cancelled while it rings over 5GS
group: mt-call
source: TS 34.229-5 7.24
# The purpose was read. The steps follow from it, and their numbers are ours. Of the three Reason values that the clause
# quotes from NG.114, the choice is ours too.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE answers a CANCEL with 200 OK, and the cancelled INVITE with 487.
preamble: [A.2]
steps:
  - include: A.5.1
    steps: 1-10    # INVITE, (100), 183, PRACK, 200, UPDATE, 200, 180, (PRACK, 200)
  - step: 11
    ss: CANCEL
    headers: |
      Reason: SIP;cause=200;text="Call completed elsewhere"
    why: The call was forked, and another of the user's phones has taken it.
  - step: 12
    ue: 200
    purpose: TP1
    why: This only confirms the CANCEL.
  - step: 13
    ue: 487
    purpose: TP1
    why: The INVITE still needs a final response of its own.
  - step: 14
    ss: ACK
    default: A.2.7
    why: ACK ends the INVITE's transaction.
errata:
  requirement:
    remark: true
    printed: the quoted requirement is about a UE that sends a CANCEL, and forking is cited as NG.114 2.3.7
    run: RFC 3261 9.2, for a UE that receives one
    reason: Here the network cancels. Forking is in NG.114 2.2.7.

title: Early dialog of an incoming call removed after SRVCC
group: srvcc
source: TS 34.229-1 C.35
basis: {steps: read, contents: derived}
preamble: [C.2, C.11 1-11]
config:
  ue: {srvcc: true}
steps:
  - step: 1
    ss: CANCEL
    why: The ringing call has moved to 2G or 3G, so the network withdraws its INVITE on the packet side.
  - step: 2
    ue: 200
    why: This only confirms the CANCEL.
  - step: 3
    ue: 487
    why: The INVITE still needs a final response of its own.
  - step: 4
    ss: ACK
    default: A.2.7
    why: ACK ends the INVITE's transaction.
errata:
  ack:
    remark: true
    step: 4
    printed: the ACK is headed step 2, and its default message is given as A.2.6
    run: step 4, with A.2.7
    reason: Step 2 is a 200 OK, and A.2.6 is the 180.

title: User rejects a call moved by rSRVCC
group: srvcc
source: TS 34.229-1 C.41
# An ordinary INVITE of the UE stands in for the one that moves a ringing call from CS to PS.
basis: {steps: read, contents: derived}
preamble: [C.2, C.21 1-11]
config:
  ue: {srvcc: true}
steps:
  - user: reject
    why: The user rejects the ringing call.
  - step: 1
    ue: CANCEL
    default: A.2.15
    basis: read
    headers: |
      Reason: SIP;cause=486
      Reason;text: Busy Here
    why: The phone sent this INVITE itself to fetch the call, so it cannot answer 486. It cancels with that cause.
  - step: 2
    ss: 200
    why: This only confirms the CANCEL.
  - step: 3
    ss: 487
    why: The INVITE still needs a final response of its own.
  - step: 4
    ue: ACK
    default: A.2.7
    why: The ACK for a refusal belongs to the INVITE's own transaction, so it has the same Via branch.

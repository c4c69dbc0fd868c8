title: MT voice call, the caller requires preconditions, over 5GS
group: mt-call
source: TS 34.229-5 7.11
# The purpose was read. The steps follow from it, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {preconditions: false}
purposes:
  TP1: A UE that does not use preconditions refuses an INVITE that requires them with 420.
preamble: [A.2]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    headers: {Require: precondition}
    sdp-as: A.5.1 1
    why: A call comes in from a caller that insists on preconditions.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 3
    ue: 420
    purpose: TP1
    headers: |
      Unsupported: precondition              [source RFC 3261 8.2.2.3]
    why: The phone cannot do what is required, and names the extension so that the caller may try without it.
  - step: 4
    ss: ACK
    default: A.2.7
    why: ACK ends the INVITE's transaction.

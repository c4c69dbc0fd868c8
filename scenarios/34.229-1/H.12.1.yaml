title: MO call, 503 Service Unavailable, fixed broadband
group: mo-call
source: TS 34.229-1 H.12.1
# Only the title was read. The purpose and the steps follow 12.2, and their numbers are ours, as is the value of Retry-After.
basis: {steps: derived, contents: derived}
variations:
  a UE that redials: {ue: {choices: {redial: true}}}
purposes:
  TP1: The UE does not send the INVITE again by itself before the time in Retry-After.
preamble: [C.2b]
steps:
  - include: C.21c
    steps: 1-3    # the user dials, INVITE, 100
  - step: 4
    ss: 503
    headers: |
      Retry-After: 10                        [added]
    why: The network is overloaded, and asks for ten seconds of peace.
  - step: 5
    ue: ACK
    default: A.2.7
    why: The ACK for a refusal belongs to the INVITE's own transaction, so it has the same Via branch.
  - step: 6
    pause: 10s
    purpose: TP1
    why: The UE must not try again by itself.
  - step: 7
    ue: INVITE
    optional: true
    unanswered: true
    default: A.2.1
    why: The time is up, and the UE may try again.

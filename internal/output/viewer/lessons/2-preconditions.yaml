name: preconditions
title: Preconditions
summary: The phone does not ring until both ends can carry the call.
stops:
  - title: Nothing is reserved yet
    run: case=34.229-1/C.11
    step: 1
    lines: ["a=curr", "a=des"]
    text: >
      The network calls the phone. `a=curr` says which resources exist: none. `a=des` says which are wanted.
      `local` is always the writer's own access, and `remote` is that of the other end.
  - title: The phone answers, but does not ring
    step: 4
    tab: offer
    lines: ["a=curr", "a=des", "a=conf"]
    pane: state
    text: >
      The phone raises `optional` to `mandatory` for its own side, and with `a=conf` it asks to be told when the caller
      is ready. On the right, neither row of the QoS table is met.
  - title: The answer must not be lost
    step: 5
    lines: ["RAck:"]
    text: >
      A provisional response is not normally acknowledged. The 183 carries the SDP answer, so it was sent reliably with
      an `RSeq`, and the PRACK repeats that number in `RAck`.
  - title: The caller is ready
    step: 7
    tab: previous
    lines: ["o=", "a=curr:qos local"]
    text: The caller's bearer is up. It says so in a new offer, in which `local` has gone from `none` to `sendrecv`.
  - title: So is the phone
    step: 8
    lines: ["a=curr"]
    pane: state
    text: The phone's own bearer is up too, and both rows of the QoS table are met. Only now does the 180 Ringing follow.
  - title: A slow bearer
    run: case=34.229-1/C.11&ue.bearer-delay=3s
    step: 9
    lines: ["SIP/2.0"]
    text: Here the phone's bearer takes three seconds. Look at the times on the left. The ringing has waited for it.
  - title: A phone that rings too early
    run: case=34.229-1/C.11&fault=alert-before-preconditions
    step: 9
    text: This phone rings straight after its 183. Its user could pick up a call that has no path for speech.

title: MO voice call, 503 Service Unavailable, over 5GS
group: mo-call
source: TS 34.229-5 7.1
# The purposes were read. The steps follow from them, and their numbers are ours. The second purpose is void.
basis: {steps: derived, contents: derived}
variations:
  a UE that redials: {ue: {choices: {redial: true}}}
  a UE without preconditions: {ue: {preconditions: false}}
purposes:
  TP1: The UE does not send the INVITE again by itself before the time in Retry-After.
preamble: [A.2]
steps:
  - step: 1
    user: dial
    why: The user calls the configured number.
  - step: 2
    ue: INVITE
    default: A.2.1
    conditions: [A28]
    sdp: |
      m=audio (port) (any)                   [source TS 24.229 6.1.2]
      b=AS:(bandwidth)                       [source TS 24.229 6.1.1]
      a=curr:qos local (any)                 [absent; if not preconditions; source TS 24.229 6.1.2]
    why: The offer has speech. Its codecs do not matter here.
  - step: 3
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 4
    ss: 503
    headers: |
      Retry-After: 20                        [read]
    why: The network is overloaded, and asks for twenty seconds of peace.
  - step: 5
    ue: ACK
    default: A.2.7
    why: The ACK for a refusal belongs to the INVITE's own transaction, so it has the same Via branch.
  - step: 6
    pause: 20s
    purpose: TP1
    why: The UE must not try again by itself.
  - step: 7
    ue: INVITE
    optional: true
    unanswered: true
    default: A.2.1
    why: The time is up, and the UE may try again.

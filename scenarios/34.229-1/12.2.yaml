title: MO call, 503 Service Unavailable
group: mo-call
source: TS 34.229-1 12.2
# The 503 of A.4.2 was not read, so the value of Retry-After is ours.
basis: {steps: read, contents: derived}
variations:
  a phone that redials: {ue: {choices: {redial: true}}}
purposes:
  TP1: The UE does not send the INVITE again by itself before the time in Retry-After.
preamble: [C.2]
steps:
  - include: C.21
    steps: 1-3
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
    why: The phone must not try again by itself.
  - include: C.21
    steps: 2
    as: 7
    except:
      - {step: 2, optional: true, unanswered: true, why: "The time is up, and the phone may try again."}

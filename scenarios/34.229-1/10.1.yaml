title: 503 Service Unavailable to SUBSCRIBE
group: registration
source: TS 34.229-1 10.1
# The 503 of A.4.2 was not read, so the value of Retry-After is ours. Step 3, the wait, is the not-before of step 4.
basis: {steps: read, contents: derived}
purposes:
  TP1: The UE does not subscribe again before the time in Retry-After.
preamble: [C.2 1-7]
steps:
  - include: C.2
    steps: 8
    as: 1
  - step: 2
    ss: 503
    headers: |
      Retry-After: 10                        [added]
    why: The network is overloaded, and asks for ten seconds of peace.
  - void: 3 # the wait, which step 4 checks
  - include: C.2
    steps: 8-11
    as: 4
    except:
      - step: 8
        not-before: 10s
        purpose: TP1
        basis: read
        headers: {Call-ID: (another-call-id)}
        why: The time is up. The refused SUBSCRIBE made no dialog, so this one has a new Call-ID.

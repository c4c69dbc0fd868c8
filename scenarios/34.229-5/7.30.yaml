title: Session timer, MO call, the far end does not use it, over 5GS
group: session-timer
source: TS 34.229-5 7.30
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true}
purposes:
  TP1: The UE's INVITE shows that it supports the session timer.
  TP2: The UE acknowledges a 200 OK that has the timer tag and no interval.
  TP3: The UE sends no refresh for 1860 s, and then answers the network's BYE.
preamble: [A.2]
steps:
  - include: A.4.1
    except:
      - step: 1                     # INVITE, then 183, PRACK, UPDATE and 180
        purpose: TP1
        headers: |
          Supported: timer
      - step: 11                    # 200 for INVITE
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE
          Supported: timer
        why: The far end picks up. It knows the timer, and leaves the session without one.
      - {step: 12, purpose: TP2}    # ACK
  - watch: rtcp
    why: Speech flows.
  - pause: 1860s
    tolerates: [REGISTER, SUBSCRIBE, OPTIONS, PUBLISH]
    purpose: TP3
    why: More than a whole interval passes. The phone must neither refresh nor hang up.
  - step: 13
    ss: BYE
    why: The far end hangs up.
  - step: 14
    ue: 200
    purpose: TP3
    why: The phone confirms.

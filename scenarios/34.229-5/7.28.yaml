title: Session timer, MO call, the far end refreshes, over 5GS
group: session-timer
source: TS 34.229-5 7.28
# The purposes were read. The steps follow from them, and their numbers are ours.
# The interval of 1800 s is ours. A UE that asks for less cannot take this case.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true}
purposes:
  TP1: The UE's INVITE supports the session timer, and names no refresher.
  TP2: The UE acknowledges a 200 OK that makes the far end the refresher.
  TP3: The UE answers the refresh with 200 OK.
  TP4: When no further refresh comes, the UE releases the call.
preamble: [A.2]
steps:
  - include: A.4.1
    except:
      - step: 1                     # INVITE, then 183, PRACK, UPDATE and 180
        purpose: TP1
        headers: |
          Supported: timer
          Session-Expires;refresher: (absent)
      - step: 11                    # 200 for INVITE
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE
          Require: timer
          Session-Expires: 1800;refresher=uas
        why: The far end picks up, and takes the refreshing on itself.
      - {step: 12, purpose: TP2}    # ACK
  - watch: rtcp
    why: Speech flows.
  - pause: 890s
    tolerates: [REGISTER, SUBSCRIBE, OPTIONS, PUBLISH]
    why: The far end is the refresher, so the phone has nothing to send until about half of the interval is up.
  - step: 13
    ss: UPDATE
    headers: |
      Supported: timer
      Session-Expires: 1800;refresher=uac
    why: The far end refreshes. In a refresh, uac means its sender.
  - step: 14
    ue: 200
    purpose: TP3
    headers: |
      Session-Expires: 1800                  [source RFC 4028 9]
    why: The phone confirms, and the interval starts again.
  - step: 15
    ue: BYE
    not-before: 1767s        # the UE counts from the UPDATE, and a second allows for its clock
    timeout: 1810s
    purpose: TP4
    why: No further refresh has come, so the phone gives the call up as the interval ends.
  - step: 16
    ss: 200
    why: The network confirms.
errata:
  early-bye:
    remark: true
    printed: the UE releases the call when the session expires
    run: its BYE may come from 32 s before that
    reason: RFC 4028 10 recommends the earlier BYE.

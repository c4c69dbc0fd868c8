title: Session timer, MT call with no interval, over 5GS
group: session-timer
source: TS 34.229-5 7.31
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true}
purposes:
  TP1: The UE's 200 OK sets an interval of 1800 s, and makes the caller the refresher.
  TP2: The UE answers the refresh with 200 OK.
  TP3: When no further refresh comes, the UE releases the call.
preamble: [A.2]
steps:
  - include: A.5.1
    except:
      - step: 1                     # INVITE, up to the ringing
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE
        why: A call comes in from a caller that supports the timer, and asks for no interval.
      - step: 11                    # 200 for INVITE, which gets its ACK
        purpose: TP1
        headers: |
          Session-Expires: 1800
          Session-Expires;refresher: uac
          Require: timer                     [source RFC 4028 9]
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
    purpose: TP2
    headers: |
      Session-Expires: 1800                  [source RFC 4028 9]
    why: The phone confirms, and the interval starts again.
  - step: 15
    ue: BYE
    not-before: 1767s        # the UE counts from the UPDATE, and a second allows for its clock
    timeout: 1810s
    purpose: TP3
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
  other-choices:
    remark: true
    printed: the one Session-Expires that the UE's 200 must have
    run: as printed
    reason: RFC 4028 9 also allows the UE to refresh, or to use no timer, so the findings cite the case and not the RFC.

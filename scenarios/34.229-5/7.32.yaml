title: Session timer, MT call with no refresher named, over 5GS
group: session-timer
source: TS 34.229-5 7.32
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true}
purposes:
  TP1: The UE's 200 OK keeps the interval, and makes the caller the refresher.
  TP2: The UE answers the refresh with 200 OK.
preamble: [A.2]
steps:
  - include: A.5.1
    except:
      - step: 1                     # INVITE, up to the ringing
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE
          Session-Expires: 1800
        why: A call comes in with an interval, and leaves the choice of refresher to the phone.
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
errata:
  other-choices:
    remark: true
    printed: the one Session-Expires that the UE's 200 must have
    run: as printed
    reason: RFC 4028 9 also allows the UE to refresh, so the findings cite the case and not the RFC.

title: Session timer, MO call, the far end lacks it, over 5GS
group: session-timer
source: TS 34.229-5 7.29
# The purposes were read. The steps follow from them, and their numbers are ours.
# No tolerance was seen for the time of a refresh. We allow a tenth of it either way.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true}
purposes:
  TP1: The UE's INVITE shows that it supports the session timer.
  TP2: The UE acknowledges a 200 OK that shows no support for it.
  TP3: The UE refreshes with UPDATE after 900 s.
  TP4: It does so again 900 s later.
preamble: [A.2]
steps:
  - include: A.4.1
    except:
      - step: 1                     # INVITE, then 183, PRACK, UPDATE and 180
        purpose: TP1
        headers: |
          Supported: timer
          Session-Expires: 1800              [should]
      - step: 11                    # 200 for INVITE
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE
        why: The far end picks up, with no word of a timer.
      - {step: 12, purpose: TP2}    # ACK
  - watch: rtcp
    why: Speech flows.
  - step: 13
    ue: UPDATE
    not-before: 810s
    timeout: 990s
    purpose: TP3
    headers: |
      Supported: timer                       [source RFC 4028 7.1]
      Session-Expires: 1800                  [should; source RFC 4028 7.4]
      Session-Expires;refresher: uac         [should; source RFC 4028 7.4]
    why: Half of the 1800 s is up, and the phone shows that it is still in the call.
  - step: 14
    ss: 200
    sdp-if: offer-open
    based-on: offer
    why: The far end accepts it as any UPDATE, and knows nothing of a timer.
  - step: 15
    ue: UPDATE
    not-before: 810s
    timeout: 990s
    purpose: TP4
    headers: |
      Supported: timer                       [source RFC 4028 7.1]
      Session-Expires: 1800                  [should; source RFC 4028 7.4]
      Session-Expires;refresher: uac         [should; source RFC 4028 7.4]
    why: Half of the next interval is up.
  - step: 16
    ss: 200
    sdp-if: offer-open
    based-on: offer
    why: The far end accepts it as any UPDATE, and knows nothing of a timer.
errata:
  tag-alone:
    remark: true
    printed: without the timer tag in the 200 the UE must refresh (7.29), and with it the UE must not (7.30)
    run: as printed
    reason: RFC 4028 7.2 leaves both to the UE, so the findings cite the case and not the RFC.

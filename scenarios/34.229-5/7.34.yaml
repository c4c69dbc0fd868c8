title: Session timer, MT call, the far end lacks it, over 5GS
group: session-timer
source: TS 34.229-5 7.34
# The purposes were read. The steps follow from them, and their numbers are ours.
# No tolerance was seen for the time of a refresh. We allow a tenth of it either way.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true}
purposes:
  TP1: The UE's 200 OK sets an interval of 1800 s, with itself as the refresher.
  TP2: The UE refreshes with UPDATE after 900 s.
preamble: [A.2]
steps:
  - include: A.5.1
    except:
      - step: 1                     # INVITE, up to the ringing
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE
          Supported: (absent)
          Supported: 100rel, precondition
        why: A call comes in from a caller that knows no session timer.
      - step: 11                    # 200 for INVITE, which gets its ACK
        purpose: TP1
        headers: |
          Session-Expires: 1800
          Session-Expires;refresher: uas
  - watch: rtcp
    why: Speech flows.
  - step: 13
    ue: UPDATE
    not-before: 810s
    timeout: 990s
    purpose: TP2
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
errata:
  other-choices:
    remark: true
    printed: the one Session-Expires that the UE's 200 must have
    run: as printed
    reason: RFC 4028 9 also allows the UE to use no timer, so the findings cite the case and not the RFC.

title: Session timer, MO call, the UE refreshes
group: session-timer
source: TS 34.229-1 22.1
# Only the subject was read. The purposes are those of TS 34.229-5 7.27, which has the same one; the steps and all numbers are ours.
# No tolerance was seen for the time of a refresh. We allow a tenth of it either way.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true}
purposes:
  TP1: The UE's INVITE shows that it supports the session timer.
  TP2: After a 422 the UE sends ACK, and an INVITE with Min-SE and Session-Expires of 1860.
  TP3: After a second 422 it does the same with 1920.
  TP4: The UE completes the call.
  TP5: The UE refreshes with UPDATE after 960 s.
  TP6: It does so again 960 s later.
preamble: [C.2]
steps:
  - user: dial
    why: The user calls the configured number.
  - step: 1
    ue: INVITE
    purpose: TP1
    headers: |
      Supported: precondition
      Supported: timer
      Session-Expires: (90..1859)        [should]
    sdp-as: C.21 2
    why: The phone asks for a session interval.
  - step: 2
    ss: 100
    why: The network has the INVITE.
  - step: 3
    ss: 422
    headers: {Min-SE: 1860}
    why: The interval is too short for the network, which names the least that it takes.
  - step: 4
    ue: ACK
    purpose: TP2
    why: Every refusal gets an ACK.
  - step: 5
    ue: INVITE
    purpose: TP2
    headers: |
      Supported: precondition
      Session-Expires: 1860
      Min-SE: 1860
      Call-ID: (as step 1)               [should; source RFC 4028 7.3]
    sdp-as: C.21 2
    why: The phone tries again, with the interval that the network needs.
  - step: 6
    ss: 100
    why: The network has the INVITE.
  - step: 7
    ss: 422
    headers: {Min-SE: 1920}
    why: A later proxy needs still more.
  - step: 8
    ue: ACK
    purpose: TP3
    why: Every refusal gets an ACK.
  - include: C.21
    steps: 2-13
    as: 9
    except:
      - step: 2                     # INVITE, then 183, PRACK, UPDATE and 180
        purpose: TP3
        headers: |
          Session-Expires: 1920
          Min-SE: 1920
        why: The third try has the highest Min-SE that the phone was told.
      - step: 12                    # 200 for INVITE
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE
          Require: timer
          Session-Expires: 1920;refresher=uac
        why: The far end picks up, and makes the phone the refresher.
      - {step: 13, purpose: TP4}    # ACK
  - watch: rtcp
    why: Speech flows.
  - step: 21
    ue: UPDATE
    not-before: 864s
    timeout: 1056s
    purpose: TP5
    headers: |
      Supported: timer                       [source RFC 4028 7.1]
      Session-Expires: 1920                  [should; source RFC 4028 7.4]
      Session-Expires;refresher: uac         [should; source RFC 4028 7.4]
    why: Half of the 1920 s is up, and the phone shows that it is still in the call.
  - step: 22
    ss: 200
    headers: |
      Require: timer
      Session-Expires: 1920;refresher=uac
    sdp-if: offer-open
    based-on: offer
    why: The interval starts again.
  - step: 23
    ue: UPDATE
    not-before: 864s
    timeout: 1056s
    purpose: TP6
    headers: |
      Supported: timer                       [source RFC 4028 7.1]
      Session-Expires: 1920                  [should; source RFC 4028 7.4]
      Session-Expires;refresher: uac         [should; source RFC 4028 7.4]
    why: Half of the next interval is up.
  - step: 24
    ss: 200
    headers: |
      Require: timer
      Session-Expires: 1920;refresher=uac
    sdp-if: offer-open
    based-on: offer
    why: The interval starts again.

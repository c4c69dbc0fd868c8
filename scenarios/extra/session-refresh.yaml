title: Session timer, the UE refreshes
group: session-timer
source: RFC 4028 7
config:
  ue: {session-timer: true}
variations:
  a phone that refreshes with re-INVITE: {ue: {choices: {refresh-by-invite: true}}}
preamble: [C.2]
steps:
  - include: C.21
    except:
      - step: 12
        headers: |
          Require: timer
          Session-Expires: 90;refresher=uac
        why: The far end picks up. It cuts the session interval to 90 s, and makes the phone the refresher.
  - watch: rtcp
    why: Speech flows.
  - step: 14
    ue: re-INVITE or UPDATE
    timeout: 60s
    source: RFC 4028 7.1, 7.4
    headers: |
      Supported: timer
      Session-Expires: 90                    [should]
      Session-Expires;refresher: uac         [should]
    why: Half the interval is up, and the phone shows that it is still in the call. An UPDATE needs no offer for that.
  - step: 15
    ss: 200
    headers: |
      Require: timer
      Session-Expires: 90;refresher=uac
    sdp-if: offer-open
    based-on: offer
    why: The interval starts again.
  - step: 16
    ue: ACK
    if: step 14 INVITE
    why: Only a re-INVITE needs an ACK.
  - watch: 4.5s
    why: The refresh has not disturbed the speech.

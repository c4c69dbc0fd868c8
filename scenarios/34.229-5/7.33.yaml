title: Session timer, MT call, the UE refreshes with re-INVITE, over 5GS
group: session-timer
source: TS 34.229-5 7.33
# The purposes were read. The steps follow from them, and their numbers are ours.
# No tolerance was seen for the time of a refresh. We allow a tenth of it either way.
basis: {steps: derived, contents: derived}
config:
  ue: {session-timer: true, preconditions: false}
purposes:
  TP1: The UE's 200 OK keeps the interval, and accepts that the UE refreshes.
  TP2: Since the caller lacks UPDATE, the UE refreshes with re-INVITE after 900 s.
  TP3: It does so again 900 s later.
preamble: [A.2]
steps:
  - include: A.5.2
    except:
      - step: 1                     # INVITE, up to the ringing
        headers: |
          Allow: INVITE, ACK, CANCEL, BYE, PRACK
          Session-Expires: 1800;refresher=uas
        why: A call comes in that makes the phone the refresher. UPDATE is not among its methods.
      - step: 9                    # 200 for INVITE, which gets its ACK
        purpose: TP1
        headers: |
          Session-Expires: 1800
          Session-Expires;refresher: uas
  - watch: rtcp
    why: Speech flows.
  - step: 11
    ue: re-INVITE
    not-before: 810s
    timeout: 990s
    purpose: TP2
    headers: |
      Supported: timer                       [source RFC 4028 7.1]
      Session-Expires: 1800                  [should; source RFC 4028 7.4]
      Session-Expires;refresher: uac         [should; source RFC 4028 7.4]
    sdp: |
      m=audio (port) RTP/AVP (fmt)
    why: Half of the 1800 s is up, and the phone shows that it is still in the call.
  - step: 12
    ss: 200
    headers: |
      Require: timer
      Session-Expires: 1800;refresher=uac
    based-on: offer
    why: The interval starts again.
  - step: 13
    ue: ACK
    purpose: TP2
    why: A re-INVITE needs its ACK.
  - step: 14
    ue: re-INVITE
    not-before: 810s
    timeout: 990s
    purpose: TP3
    headers: |
      Supported: timer                       [source RFC 4028 7.1]
      Session-Expires: 1800                  [should; source RFC 4028 7.4]
      Session-Expires;refresher: uac         [should; source RFC 4028 7.4]
    sdp: |
      m=audio (port) RTP/AVP (fmt)
    why: Half of the next interval is up.
  - step: 15
    ss: 200
    headers: |
      Require: timer
      Session-Expires: 1800;refresher=uac
    based-on: offer
    why: The interval starts again.
  - step: 16
    ue: ACK
    purpose: TP3
    why: A re-INVITE needs its ACK.

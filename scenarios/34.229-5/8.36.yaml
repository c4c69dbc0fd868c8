title: Consultative transfer by the UE, over 5GS
group: services
source: TS 34.229-5 8.36
# The purposes were read. The steps follow from them, and their numbers are ours, as is the 202.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE holds A, calls B, holds B, and asks A by REFER to call B in place of that call.
  TP2: The UE answers the first NOTIFY with 200 OK.
  TP3: The UE accepts that A puts the call on hold too.
  TP4: The UE answers B's BYE with 200 OK.
  TP5: The UE answers the NOTIFY that tells of the success with 200 OK.
preamble: [A.2, A.4.1]
steps:
  - watch: 4.5s
    why: The call with A, who is to be transferred, is active.
  - {user: hold, call: A, why: The user puts A on hold.}
  - include: 34.229-1/C.8
    call: A
    steps: 1-4                      # re-INVITE or UPDATE, (100), 200, (ACK)
    except:
      - {step: 1, purpose: TP1}
  - {user: "dial sip:second-callee@3gpp.org", why: The user consults B.}
  - include: A.4.1
    call: B
    steps: 1-12                     # INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200, 200, ACK
    as: 5
    except:
      - {step: 1, purpose: TP1}
  - watch: rtcp
    why: The user speaks with B. The call with A has no RTP, and keeps its RTCP.
  - {user: transfer, call: A, why: The user puts A through to B.}
  - include: 34.229-1/C.8
    call: B
    steps: 1-4                      # re-INVITE or UPDATE, (100), 200, (ACK)
    as: 17
    except:
      - {step: 1, purpose: TP1}
  - step: 21
    ue: REFER
    call: A
    default: A.2.10
    purpose: TP1
    headers: |
      Refer-To: (replaces-call)                      [source TS 24.629 4.5.2.1]
    why: The phone asks A to call B. Replaces lets B's phone take that call in place of the held one.
  - step: 22
    ss: 202
    default: A.3.3
    why: A takes the request on, and will say how it goes.
  - step: 23
    ss: NOTIFY
    default: A.2.11
    body: {type: message/sipfrag, text: "SIP/2.0 100 Trying\n"}
    why: A is calling B.
  - step: 24
    ue: 200
    purpose: TP2
    why: The phone acknowledges the notification.
  - step: 25
    ss: re-INVITE
    call: A
    based-on: last
    sdp: |
      m=audio
      a=sendonly
    effect: held
    why: A holds the call before it makes the new one.
  - step: 26
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 27
    ue: 200
    purpose: TP3
    sdp: |
      m=audio (port) RTP/AVP (fmt)
      a=inactive                                     [source RFC 3264 6.1]
    why: Both ends hold now, so nothing flows.
  - step: 28
    ss: ACK
    why: ACK completes the hold.
  - watch: rtcp
    why: While A calls B, neither call has RTP, and both keep their RTCP.
  - step: 29
    ss: BYE
    call: B
    why: B has taken A's call in place of the one with the user.
  - step: 30
    ue: 200
    purpose: TP4
    why: The phone confirms.
  - step: 31
    ss: NOTIFY
    default: A.2.11
    conditions: [last]
    body: {type: message/sipfrag, text: "SIP/2.0 200 OK\n"}
    why: A speaks with B, which ends the REFER's subscription.
  - step: 32
    ue: 200
    purpose: TP5
    why: The phone acknowledges the notification.
  - step: 33
    ue: BYE
    call: A
    optional: true
    why: The phone may release the call with A, which has no use any more.
  - step: 34
    ss: 200
    why: A confirms.

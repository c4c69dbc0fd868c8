title: MT speech call with preconditions
group: mt-call
source: TS 34.229-1 C.11
# The headers and the first offer follow C.11b and 12.13a. The later precondition lines are from memory, and only warn.
basis: {steps: read, contents: derived}
config:
  ue: {preconditions: true}
preamble: [C.2]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    headers: {Supported: precondition}
    sdp-as: C.11a 1
    sdp: |
      m=*
      a=curr:qos local none
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos optional remote sendrecv
    why: A call comes in. The caller has no bearer yet, and says that it must have one before anyone is disturbed.
  - void: 2
  - step: 3
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 4
    ue: 183
    default: A.2.3
    headers: |
      Reason-Phrase: (unchecked)
      Require: precondition
    sdp-as: C.11a 2A
    sdp: |
      m=*
      a=curr:qos local (none|sendrecv)      [unverified]
      a=curr:qos remote none                [unverified]
      a=des:qos mandatory local sendrecv    [unverified]
      a=des:qos mandatory remote sendrecv   [unverified]
      a=conf:qos remote sendrecv            [unverified]
    why: The phone answers the offer without ringing, and asks to be told when the caller's bearer is up.
  - step: 5
    ss: PRACK
    why: PRACK acknowledges the 183. Both networks now know the codec, and can reserve for it.
  - step: 6
    ue: 200
    why: The phone confirms the PRACK.
  - step: 7
    ss: UPDATE
    headers: {Require: precondition}
    based-on: negotiated
    sdp: |
      m=*
      a=curr:qos local sendrecv
      a=curr:qos remote (ue-status)
      a=des:qos mandatory remote sendrecv
    why: The caller's bearer is up, and a second offer says so.
  - step: 8
    ue: 200
    headers: {Require: precondition}
    sdp-as: 4
    sdp: |
      m=*
      a=sendrecv                            [unverified]
      a=curr:qos remote sendrecv            [unverified]
      a=conf:qos remote sendrecv            [optional; unverified]
    why: The answer gives the state of the phone's own bearer.
  - step: 9
    ue: 180
    optional: true
    default: A.2.6
    why: Both bearers are up, so the phone may ring at last.
  - step: 10
    ss: PRACK
    if: step 9 reliable
    why: Only a reliable 180 is acknowledged.
  - step: 11
    ue: 200
    why: The phone confirms the PRACK.
  - step: 11A
    user: accept
    wait: 5s
    why: The user picks up.
  - step: 12
    ue: 200
    default: A.3.1
    why: The call is answered. The media was already agreed.
  - step: 13
    ss: ACK
    default: A.2.7
    why: ACK completes the call, and speech flows.
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.
  - step: 14
    ss: BYE
    default: A.2.8
    why: The far end hangs up.
  - step: 15
    ue: 200
    why: The phone confirms, and stops its media.

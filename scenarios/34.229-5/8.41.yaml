title: MO call that is forwarded on no reply, over 5GS
group: services
source: TS 34.229-5 8.41
# The purpose was read. The steps follow from it, and their numbers are ours, as are the contents of the 181.
basis: {steps: derived, contents: derived}
purposes:
  TP1: After ringing and a 181, the UE starts again with the new callee's 183, and completes the call.
preamble: [A.2]
steps:
  - user: dial
    why: The user calls the configured number.
  - include: 34.229-1/C.21
    steps: 2-11                     # INVITE, 100, 183, PRACK, 200, (UPDATE, 200), 180, PRACK, 200
    as: 1
    with: [evs]
    except:
      - {step: 2, sdp-as: A.4.2 1}  # the offer has EVS
      - {step: 4, sdp-as: A.4.2 3}  # and so has the answer
  - step: 11
    ss: 181
    headers: |
      Record-Route: <sip:pcscf.other.com;lr>, <sip:scscf.other.com;lr>, <sip:orig@scscf.3gpp.org;lr>, <sip:(pcscf);lr>
      Contact: <(ss-contact)>
      History-Info: <(callee)>;index=1, <sip:forwarded@3gpp.org;cause=408>;index=1.1;mp=1    [source RFC 7044, RFC 4458]
    why: Nobody picks up, and the call is forwarded. Cause 408 stands for no reply.
  - step: 12
    ss: 183
    fork: true
    headers: {Require: precondition}
    sdp-as: 3
    why: The new callee has another To tag, so this is a second early dialog with an answer of its own.
  - step: 13
    ue: PRACK
    purpose: TP1
    sdp-if: sdp
    sdp: &ready |
      o=(next-origin)                                [source RFC 3264 8]
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) EVS/16000                        [source GSMA IR.92 2.4.1]
      a=sendrecv                                     [source TS 24.229 6.1.2]
      a=curr:qos local sendrecv                      [source RFC 3312 7]
    why: Each early dialog is acknowledged by itself. The PRACK may say that the phone's QoS flow is up.
  - step: 14
    ss: 200
    headers: |
      Require: precondition                          [if sdp]
    sdp-if: offer-open
    sdp-as: 5
    why: The PRACK gets its response, with an answer if it had an offer.
  - step: 15
    ue: UPDATE
    if: not step 13 sdp
    purpose: TP1
    sdp: *ready
    why: The phone has its QoS flow by now, but the new callee does not know that yet.
  - step: 16
    ss: 200
    headers: {Require: precondition}
    sdp-as: 7
    why: Every precondition is met.
  - step: 17
    ss: 180
    fork: true
    conditions: [A3]
    why: The new callee's phone rings.
  - step: 18
    ue: PRACK
    purpose: TP1
    why: PRACK acknowledges the reliable 180.
  - step: 19
    ss: 200
    why: The PRACK gets its response.
  - step: 20
    ss: 200
    fork: true
    why: The new callee picks up.
  - step: 21
    ue: ACK
    purpose: TP1
    why: The ACK confirms the second dialog.
  - include: A.7                    # the user hangs up: BYE, 200
    as: 22

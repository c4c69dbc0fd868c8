title: MT voice call without an offer over 5GS
group: mt-call
source: TS 34.229-5 7.25
# The purpose was read. The steps follow from it, and their numbers are ours. Whether the clause has an UPDATE was not seen:
# here the caller is ready from the start, and the UE may send one.
basis: {steps: derived, contents: derived}
config:
  ue:
    choices: {answer-in: 183, send-180: true}
purposes:
  TP1: The UE answers an INVITE without SDP with an offer in its 183, and completes the call.
preamble: [A.2]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    headers: {Supported: precondition}
    why: An INVITE without SDP asks the phone to make the offer, as a server does that joins two phones.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 3
    ue: 183
    default: A.2.3
    purpose: TP1
    sdp-as: A.4.2 1
    sdp: |
      m=*
      a=curr:qos local (none|sendrecv)       [optional; source RFC 3312 5.1.1]
    why: The first reliable response must have the offer. It lists the codecs that the phone would offer in a call of its own.
  - step: 4
    ss: PRACK
    sdp-as: A.4.2 3
    sdp: |
      m=audio
      a=curr:qos local sendrecv
      a=curr:qos remote (ue-status)
      a=des:qos mandatory local sendrecv
      a=des:qos mandatory remote sendrecv
    why: The PRACK has the answer. If the offer had preconditions, it says that the caller's resources are ready.
  - step: 5
    ue: 200
    purpose: TP1
    why: The phone confirms the PRACK.
  - step: 6
    ue: UPDATE
    optional: true
    why: The phone may report its own resources, although it was not asked to.
  - step: 7
    ss: 200
    sdp-if: offer-open
    based-on: offer
    why: The caller takes note.
  - step: 8
    ue: 180
    parallel: 6-7
    default: A.2.6
    purpose: TP1
    why: Both sides have their resources, so the phone rings.
  - step: 9
    ss: PRACK
    if: step 8 reliable
    why: Only a reliable 180 is acknowledged.
  - step: 10
    ue: 200
    why: The phone confirms the PRACK.
  - step: 11
    user: accept
    why: The user picks up.
  - step: 12
    ue: 200
    default: A.3.1
    purpose: TP1
    why: The call is answered. The media was already agreed.
  - step: 13
    ss: ACK
    default: A.2.7
    why: ACK completes the call, and speech flows.
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.
errata:
  permission:
    remark: true
    printed: the purpose demands what the quoted note of TS 24.229 only permits, and an informative part of NG.114 asks
    run: the UE must accept an INVITE without an offer
    reason: The purpose is what the case is for.

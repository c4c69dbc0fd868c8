title: MO speech call with preconditions
group: mo-call
source: TS 34.229-1 C.21
# The tables were not read. The codecs follow 12.12a and the first precondition lines C.21d.
# The later precondition lines are from memory, and only warn.
basis: {steps: read, contents: derived}
config:
  ue: {preconditions: true}
switches:
  evs: the SS's answer picked EVS rather than AMR-WB
  amr: the SS's answer picked AMR rather than AMR-WB
preamble: [C.2]
steps:
  - step: 1
    user: dial
    why: The user calls the configured number.
  - step: 2
    ue: INVITE
    default: A.2.1
    basis: read
    source: TS 34.229-1 C.21d
    headers: {Supported: precondition}
    sdp-as: C.21f 2
    sdp: |
      m=*
      a=curr:qos local none
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos optional remote sendrecv
    why: The offer lists the phone's codecs. The phone has no bearer yet, and says that it must have one.
  - step: 3
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 4
    ss: 183
    default: A.2.3
    basis: unverified
    headers: {Require: precondition}
    sdp-as: C.21f 4
    sdp: |
      m=audio
      a=curr:qos local none
      a=curr:qos remote (ue-status)
      a=des:qos mandatory local sendrecv
      a=des:qos mandatory remote sendrecv
      a=conf:qos remote sendrecv
    why: >
      The far end picks its codec without ringing, and asks to be told when the phone's bearer is up.
      The network reserves it from this answer.
  - step: 5
    ue: PRACK
    headers: |
      Require: precondition                          [if sdp; source TS 24.229 5.1.3.1]
    sdp-if: sdp
    sdp: |
      o=(next-origin)                                [source RFC 3264 8]
      c=IN (addrtype) (ue-address)                   [source RFC 3264 5.1]
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) AMR-WB/16000                     [if not (evs or amr); source GSMA IR.92 2.4.1]
      a=rtpmap:(pt) AMR/8000                         [if amr; source GSMA IR.92 2.4.1]
      a=rtpmap:(pt) EVS/16000                        [if evs; source GSMA IR.92 2.4.1]
      m=*
      a=sendrecv                                     [source TS 24.229 6.1.2]
      a=curr:qos local sendrecv                      [source RFC 3312 7]
      a=curr:qos remote none                         [unverified]
      a=des:qos mandatory local sendrecv             [unverified]
      a=des:qos (optional|mandatory) remote sendrecv [unverified]
    why: PRACK acknowledges the reliable 183. If the bearer is up already, a second offer may say so here.
  - step: 6
    ss: 200
    headers: |
      Require: precondition                          [if sdp]
    sdp-if: offer-open
    based-on: offer
    sdp: |
      m=*
      a=curr:qos local sendrecv
    why: The PRACK gets its response, with an answer if it had an offer.
  - step: 7
    ue: UPDATE
    if: not step 5 sdp
    headers: |
      Require: precondition                          [source TS 24.229 5.1.3.1]
    sdp-as: 5
    why: The bearer is up, and a second offer says so. A stream that was offered inactive becomes active here.
  - step: 8
    ss: 200
    headers: {Require: precondition}
    sdp-as: 6
    why: The far end is ready too. Every precondition is met.
  - step: 9
    ss: 180
    default: A.2.6
    conditions: [A3]
    why: Only now does the far end ring, so nobody picks up a call that has no bearer.
  - step: 10
    ue: PRACK
    why: PRACK acknowledges the reliable 180.
  - step: 11
    ss: 200
    why: The PRACK gets its response.
  - step: 12
    ss: 200
    default: A.3.1
    why: The far end picks up.
  - step: 13
    ue: ACK
    default: A.2.7
    why: ACK completes the call, and the media flows.

title: A second early dialog in an MO speech call
group: forking
source: TS 34.229-1 C.27
# The steps and the origin line were read. The other contents are those of C.21.
# The clause may run beside steps 5 to 11 of C.21; here it follows step 8.
basis: {steps: read, contents: derived}
preamble: [C.2, C.21 1-8]
steps:
  - step: 1
    ss: 183
    fork: true
    default: A.2.3
    headers: {Require: precondition}
    sdp-as: C.21 4
    sdp: |
      o=- 1111111112 1111111111 IN (addrtype) (ss-address)
    why: The INVITE was forked, and a second callee picks AMR-WB. Another To tag makes another early dialog.
  - step: 2
    ue: PRACK
    headers: |
      Require: precondition                          [if sdp; source TS 24.229 5.1.3.1]
    sdp-if: sdp
    sdp: |
      o=(next-origin)                                [source RFC 3264 8]
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)                               [source TS 24.229 6.1.1]
      a=rtpmap:(pt) AMR-WB/16000                     [source GSMA IR.92 2.4.1]
      a=sendrecv                                     [source TS 24.229 6.1.2]
      a=curr:qos local sendrecv                      [source RFC 3312 7]
    why: Each early dialog is acknowledged by itself. The bearer is up already, and a second offer may say so here.
  - step: 3
    ss: 200
    headers: |
      Require: precondition                          [if sdp]
    sdp-if: offer-open
    sdp-as: C.21 6
    why: The PRACK gets its response, with an answer if it had an offer.
  - step: 4
    ue: UPDATE
    if: not step 2 sdp
    headers: |
      To;tag: (as step 1)                            [source RFC 3261 12.2.1.1]
      Require: precondition                          [source TS 24.229 5.1.3.1]
    sdp-as: 2
    why: The second callee has seen only the first offer, so it too must be told that the bearer is up.
  - step: 5
    ss: 200
    headers: {Require: precondition}
    sdp-as: C.21 6
    why: Every precondition of the second dialog is met.
  - step: 6
    ss: 180
    fork: true
    default: A.2.6
    conditions: [A3]
    why: The second callee rings.
  - step: 7
    ue: PRACK
    why: PRACK acknowledges the reliable 180.
  - step: 8
    ss: 200
    why: The PRACK gets its response.
errata:
  update:
    remark: true
    step: 4
    printed: steps 4 and 5 are compulsory in the prose, and optional in the table
    run: they happen unless the PRACK had the second offer
    reason: The 183 asks to be told of the bearer, and either request may tell it (RFC 3312 7).

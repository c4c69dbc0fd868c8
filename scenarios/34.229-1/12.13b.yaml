title: MT speech call without preconditions at either end
group: mt-call
source: TS 34.229-1 12.13b
# The purposes were read. The steps follow from them, and their numbers are ours.
# The tables were not read, so the answer may come in a reliable 183, a reliable 180 or the 200.
basis: {steps: derived, contents: derived}
variations:
  a UE without preconditions: {ue: {preconditions: false}}
purposes:
  TP1: The SIP exchange that sets the call up is right.
  TP2: The UE negotiates the media without preconditions.
preamble: [C.2]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    sdp-as: C.11a 1
    sdp: |
      m=*
      a=curr:qos local                       [absent]
      a=curr:qos remote                      [absent]
      a=des:qos local                        [absent]
      a=des:qos remote                       [absent]
    why: A call comes in, offering AMR-WB and AMR. The caller knows nothing of preconditions.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 3
    ue: 183
    optional: true
    default: A.2.3
    purpose: [TP1, TP2]
    headers: &no-tag |
      Require: precondition                  [absent; source TS 24.229 5.1.4.1]
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)                       [source TS 26.114 6.2.5.1]
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) AMR-WB/16000
      a=fmtp:(pt)
      a=curr:qos local (any)                 [absent]
    why: The phone may answer before it rings, so that the network can set up a bearer.
  - step: 4
    ss: PRACK
    why: PRACK acknowledges the reliable 183.
  - step: 5
    ue: 200
    purpose: TP1
    why: The phone confirms the PRACK.
  - step: 6
    ue: 180
    optional: true
    parallel: 4-5
    default: A.2.6
    purpose: [TP1, TP2]
    headers: *no-tag
    sdp-if: sdp
    sdp-as: 3
    why: There is nothing to wait for, so the phone may ring.
  - step: 7
    ss: PRACK
    if: step 6 reliable
    parallel: 4-5
    why: Only a reliable 180 is acknowledged.
  - step: 8
    ue: 200
    parallel: 4-5
    purpose: TP1
    why: The phone confirms the PRACK.
  - step: 9
    user: accept
    wait: 5s
    why: The user picks up.
  - step: 10
    ue: 200
    default: A.3.1
    purpose: [TP1, TP2]
    headers: *no-tag
    sdp-if: sdp or not answered
    sdp-as: 3
    why: The call is answered, with the SDP answer if no provisional response had it.
  - step: 11
    ss: ACK
    default: A.2.7
    why: ACK completes the call, and speech flows.
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.
  - step: 12
    ss: BYE
    default: A.2.8
    why: The far end hangs up.
  - step: 13
    ue: 200
    why: The phone confirms, and stops its media.
errata:
  requirement:
    remark: true
    printed: the quoted rule is that for a UE that needs no resources reserved
    run: the same for any UE
    reason: A UE on LTE does need them, but without the tag in the INVITE it may not use preconditions either.

title: MO video call with preconditions over 5GS
group: mo-call
source: TS 34.229-5 A.15.1
# The steps and the start of the first offer were read. Rows that are from memory only warn.
basis: {steps: read, contents: derived}
config:
  ue:
    preconditions: true
    video: true
    mtsi: true
    choices: {offer-in-prack: false}
preamble: [A.2]
steps:
  - user: dial-video
    why: The user makes a video call.
  - step: 1
    ue: INVITE
    default: A.2.1
    conditions: [A3, A4, A28, A29, A30, A31]
    basis: read
    headers: {Supported: precondition}
    sdp-as: A.4.2 1
    sdp: |
      m=video (port) (RTP/AVPF|RTP/AVP) (fmt)                   [derived]
      b=AS:(bandwidth)                                          [unverified]
      b=RS:(bandwidth)                                          [unverified]
      b=RR:(bandwidth)                                          [unverified]
      a=tcap:1 RTP/AVPF                                         [if video-avp; unverified]
      a=pcfg:1 t=1                                              [if video-avp; unverified]
      a=rtpmap:(pt) H264/90000                                  [derived; source TS 34.229-5 8.29]
      m=*
      a=curr:qos local none                                     [unverified]
      a=curr:qos remote none                                    [unverified]
      a=des:qos mandatory local sendrecv                        [unverified]
      a=des:qos optional remote sendrecv                        [unverified]
    effect: video-added
    why: The offer has EVS speech and H.264 video. The phone has no bearers yet, and says that it must have them.
  - step: 2
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 3
    ss: 183
    headers: {Require: precondition}
    based-on: offer
    sdp: |
      b=AS:(sum)
      m=audio
      b=AS:65
      m=*
      a=curr:qos local none
      a=des:qos mandatory local sendrecv
      a=conf:qos remote sendrecv
    why: >
      The far end picks its codecs without ringing, and asks to be told when the phone's bearers are up.
      The network reserves them from this answer.
  - step: 4
    ue: PRACK
    why: PRACK acknowledges the reliable 183.
  - step: 5
    ss: 200
    headers: |
      Require: precondition                                     [if sdp]
    sdp-if: offer-open
    based-on: offer
    why: The PRACK gets a response of its own, with an answer if it had an offer.
  - step: 6
    ue: UPDATE
    headers: |
      Require: precondition                                     [source TS 24.229 5.1.3.1]
    sdp: |
      o=(next-origin)                                           [unverified]
      c=IN (addrtype) (ue-address)                              [source RFC 3264 5.1]
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) EVS/16000                                   [source GSMA IR.92 2.4.1]
      m=video (port) RTP/AVPF (fmt)                             [unverified]
      a=rtpmap:(pt) H264/90000                                  [source GSMA IR.92 2.4.1]
      m=*
      a=sendrecv                                                [source TS 24.229 6.1.2]
      a=curr:qos local sendrecv                                 [source RFC 3312 7]
      a=curr:qos remote none                                    [unverified]
      a=des:qos mandatory local sendrecv                        [unverified]
      a=des:qos (optional|mandatory) remote sendrecv            [unverified]
    why: The bearers are up, and a second offer says so.
  - step: 7
    ss: 200
    headers: {Require: precondition}
    based-on: offer
    sdp: |
      m=*
      a=curr:qos local sendrecv
    why: The far end is ready too. Every precondition is met.
  - step: 8
    ss: 180
    conditions: [A3]
    why: Only now does the far end ring, so nobody picks up a call that has no bearer.
  - step: 9
    ue: PRACK
    why: PRACK acknowledges the reliable 180.
  - step: 10
    ss: 200
    why: The PRACK gets its response.
  - step: 11
    ss: 200
    why: The far end picks up.
  - step: 12
    ue: ACK
    why: ACK completes the call, and speech and pictures flow.

title: MT speech call over WLAN
group: mt-call
source: TS 34.229-1 C.11a
basis: {steps: read, contents: read}
config:
  ue: {preconditions: true}
preamble: [C.2c]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    headers: {Supported: precondition}
    sdp: |
      v=0
      o=- 1111111111 1111111111 IN (addrtype) (ss-address)
      s=-
      c=IN (addrtype) (ss-address)
      b=AS:37
      t=0 0
      m=audio (port) RTP/AVP 97 98 99 100
      b=AS:37
      b=RS:0
      b=RR:2000
      a=rtpmap:97 AMR-WB/16000/1
      a=fmtp:97 mode-change-capability=2; max-red=220
      a=rtpmap:98 telephone-event/16000
      a=fmtp:98 0-15
      a=rtpmap:99 AMR/8000/1
      a=fmtp:99 mode-change-capability=2; max-red=220
      a=rtpmap:100 telephone-event/8000
      a=fmtp:100 0-15
      a=ptime:20
      a=maxptime:240
      a=curr:qos local sendrecv
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos optional remote sendrecv
    why: A call comes in, offering AMR-WB and AMR. The caller says that its own resources are ready.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 2A
    ue: 183
    optional: true
    default: A.2.3
    headers: {Require: precondition}
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) AMR-WB/16000
      a=fmtp:(pt)
      a=curr:qos local sendrecv
      a=curr:qos remote sendrecv
      a=des:qos mandatory local sendrecv
      a=des:qos mandatory remote sendrecv
    why: >
      Wi-Fi has no bearer to wait for, so the phone's side is ready at once. It may give its answer here,
      in the 180 or in the 200.
  - step: 2B
    ss: PRACK
    if: step 2A
    why: PRACK acknowledges the reliable 183.
  - step: 2C
    ue: 200
    why: The phone confirms the PRACK.
  - step: 3
    ue: 180
    optional: true
    parallel: 2B-2C
    default: A.2.6
    headers: |
      Require: precondition                 [if sdp; erratum require-without-sdp]
      Require: precondition                 [printed require-without-sdp]
      Content-Type: application/sdp         [optional]
      Content-Length: (body-length)
      Body application/sdp: (absent)        [if step 2A sdp]
    sdp-if: sdp
    sdp-as: 2A
    why: Every precondition is met, so the phone may ring, even before its 183 is acknowledged.
  - step: 4
    ss: PRACK
    if: step 3 reliable
    parallel: 2B-2C
    why: Only a reliable 180 is acknowledged.
  - step: 5
    ue: 200
    parallel: 2B-2C
    why: The phone confirms the PRACK.
  - step: 5A
    user: accept
    wait: 5s
    why: The user picks up. If the phone has not rung, the SS first gives it five seconds to.
  - step: 6
    ue: 200
    default: A.3.1
    headers: |
      Require: precondition                 [if not answered; erratum require-without-sdp]
      Require: precondition                 [printed require-without-sdp]
    sdp-if: sdp or not answered
    sdp-as: 2A
    why: The call is answered, with the SDP answer if no provisional response had it.
  - step: 7
    ss: ACK
    default: A.2.7
    why: ACK completes the call, and speech flows.
errata:
  require-without-sdp:
    step: 3, 6
    printed: "Require: precondition in the 180 and the 200, even without SDP"
    run: required with the SDP answer, otherwise optional
    reason: The tag belongs with precondition lines. A correct UE that leaves it out of a message with no SDP would fail.
  codec-name:
    remark: true
    step: 5A
    printed: the user accepts an AMR offer
    run: AMR-WB
    reason: The table of step 2A wants AMR-WB in the answer.

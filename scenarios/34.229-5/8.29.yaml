title: MT video call hold without announcement over 5GS
group: hold
source: TS 34.229-5 8.29
basis: {steps: read, contents: read}
purposes:
  TP1: The UE answers a re-INVITE that holds the call with 200 OK.
  TP2: The UE answers a re-INVITE that resumes the call with 200 OK.
  TP3: The UE sends BYE when its user ends the resumed call.
preamble: [A.2, A.15.1]
steps:
  - watch: 4.5s
    why: The call is active, with speech and pictures flowing both ways.
  - step: 1
    ss: re-INVITE
    default: A.2.9
    headers: |
      Request-URI: (ss-contact)                                   [printed request-uri]
      Supported: precondition
    based-on: last
    sdp: |
      o=- 1111111111 (sess-version) IN (addrtype) (ue-address)    [printed addresses]
      s=(session name)                                            [printed placeholders]
      c=IN (addrtype) (ue-address)                                [printed addresses]
      b=AS:(bandwidth-value)                                      [printed placeholders]
      m=*
      a=sendonly                                                  [erratum hold-direction]
      a=curr:qos local sendonly                                   [printed precondition-tags]
      a=curr:qos remote sendonly                                  [printed precondition-tags]
      a=des:qos mandatory local sendonly                          [printed precondition-tags]
      a=des:qos optional remote sendonly                          [printed precondition-tags]
      m=audio
      a=sendrecv                                                  [printed hold-direction]
    effect: held
    why: The far end holds the call. It repeats its last description with sendonly on each stream.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 3
    ue: 200
    default: A.3.1
    conditions: [A22]
    purpose: TP1
    headers: |
      Require: precondition
      Content-Type: application/sdp
      Content-Length: (body-length)
    sdp: |
      o=(next-origin)                                             [derived; erratum copied-answer]
      o=(as UPDATE)                                               [printed copied-answer]
      c=IN (addrtype) (ue-address)
      m=*
      b=AS:(bandwidth)                                            [added; should; erratum copied-answer; source TS 26.114 6.2.5]
      b=RR:(1..)                                                  [added; erratum rtcp-on-hold; source TS 26.114 7.3.1]
      a=curr:qos remote sendrecv
      a=(recvonly|inactive)                                       [derived; erratum answer-direction; source RFC 3264 6.1]
    effect: held
    why: The phone agrees to send nothing. The only answers to sendonly are recvonly and inactive.
  - step: 4
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: rtcp
    why: >
      The phone's RTP has stopped, but its RTCP goes on, on both streams. That is how the far end
      and the network know that a held call is still alive.
  - step: 5
    ss: re-INVITE
    default: A.2.9
    headers: {Supported: precondition}
    based-on: last
    sdp: |
      m=*
      a=sendrecv
    effect: resumed
    why: The far end takes the call back, with sendrecv on each stream.
  - step: 6
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 7
    ue: 200
    default: A.3.1
    conditions: [A22]
    purpose: TP2
    headers: |
      Require: precondition
      Content-Type: application/sdp
      Content-Length: (body-length)
    sdp: |
      o=(next-origin)                                             [derived; erratum copied-answer]
      o=(as UPDATE)                                               [printed copied-answer]
      c=IN (addrtype) (ue-address)
      m=*
      b=AS:(bandwidth)                                            [added; should; erratum copied-answer; source TS 26.114 6.2.5]
      a=curr:qos remote sendrecv
      a=sendrecv                                                  [derived; erratum answer-direction; source TS 34.229-5 A.18]
    effect: resumed
    why: The phone agrees to send again.
  - step: 8
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: 4.5s
    why: RTP is back. Its sequence numbers go on where they stopped, and the video starts with a whole picture.
  - step: 9
    user: hang-up
    why: The user ends the call.
  - step: 10
    ue: BYE
    default: A.2.8
    purpose: TP3
    why: BYE releases the call.
  - step: 11
    ss: 200
    why: The network confirms.
errata:
  hold-direction:
    step: 1
    printed: a=sendrecv for audio, and no direction for video
    run: the SS's last SDP with a=sendonly on each stream
    reason: The printed offer holds nothing. A.18 gives this rule for speech, line by line.
  precondition-tags:
    step: 1
    printed: sendonly in the a=curr and a=des lines
    run: the lines as last negotiated
    reason: A precondition's direction is none, send, recv or sendrecv (RFC 3312 4).
  request-uri:
    step: 1
    printed: the Request-URI is the SS's own Contact, under the conditions of a first INVITE (A1, A3, A4)
    run: the UE's Contact, under those of a re-INVITE (A1, A5)
    reason: A request within a dialog goes to the other party's Contact (RFC 3261 12.2.1.1).
  addresses:
    step: 1
    printed: the UE's address in o= and c=
    run: the SS's address
    reason: The SS sends this offer, and its origin may not change within a session (RFC 3264 8).
  placeholders:
    step: 1
    printed: placeholders such as (session name) and (bandwidth-value), and no table at all for step 5
    run: the values of the SS's last SDP, with the version one higher
    reason: The table is worded as a check on a message from the UE, so it gives the SS nothing to send.
  copied-answer:
    step: 3, 7
    printed: the body is copied from a received UPDATE, under the SS's origin
    run: an answer to the re-INVITE, under the UE's origin with the version one higher
    reason: The sequence has no UPDATE, and these responses come from the UE.
  answer-direction:
    step: 3, 7
    printed: no direction is checked
    run: recvonly or inactive on hold; then sendrecv or no direction
    reason: Otherwise a UE that ignores the hold passes.
  held-party:
    step: 3
    printed: the 200 shows that the UE no longer expects to receive
    run: it shows that the UE stops sending
    reason: The answer to sendonly is recvonly. Step 7 and A.18 both speak of sending.
    remark: true
  preconditions:
    printed: the pre-test conditions do not mention preconditions
    run: the UE is set to use them
    reason: "The preamble needs them, and so does Require: precondition in the 200."
    remark: true
  rtcp-on-hold:
    step: 3
    printed: the requirement of RTCP on hold is quoted, and no step checks it
    run: b=RR must be above 0. The SS watches RTCP on both streams during the hold, and reports that apart from the test purposes
    reason: Otherwise a UE that stops its RTCP passes.

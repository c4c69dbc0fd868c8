title: Joining a conference when invited
group: conference
source: TS 34.229-1 15.21
# The steps and their tables were read, but not A.2.12 and A.2.13. The wording of the purposes is ours.
# Step 13 is one row with three messages in any order, which we number 13, 13A and 13B.
# Steps 8 and 10 may have the precondition tag in Supported or in Require. We check it only if they have no Supported.
basis: {steps: read, contents: derived}
config:
  ue: {preconditions: true}
purposes:
  TP1: The UE accepts the REFER, and tells the referrer how the call goes.
  TP2: The UE calls the conference that the REFER names, with the right SIP and SDP.
  TP3: The UE answers the focus's BYE with 200 OK.
preamble: [C.2]
steps:
  - step: 1
    ss: REFER
    default: A.2.12
    basis: read
    headers: |
      Refer-To: <(conference-uri)>
      Referred-By: <sip:master@conference.com>
    why: Somebody asks the user to join a conference.
  - step: 2
    ue: 202 or 200
    default: A.3.3
    purpose: TP1
    why: The phone takes the request on.
  - step: 3
    ue: INVITE
    purpose: TP2
    basis: read
    headers: |
      Request-URI: (conference-uri)
      To URI: (conference-uri)
      Referred-By: <sip:master@conference.com>
      Supported: precondition
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=(start-time) (stop-time)
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) AMR-WB/16000
      a=fmtp:(pt) mode-change-capability=2; max-red=(0..220)
      a=rtpmap:(pt) telephone-event/16000
      a=ptime:20
      a=maxptime:240
      a=curr:qos local none
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos optional remote sendrecv
    why: The phone calls the conference, and says who sent it there.
  - step: 4
    ss: 100
    why: The network has the INVITE.
  - step: 5
    ue: NOTIFY
    default: A.2.13
    parallel: 3-4
    purpose: TP1
    body: {type: message/sipfrag, text: "SIP/2.0 100 Trying\n"}
    why: The phone tells the referrer that it is calling.
  - step: 6
    ss: 200
    parallel: 3-4
    why: The referrer acknowledges the notification.
  - step: 7
    ss: 183
    basis: read
    headers: |
      Require: precondition
      Contact URI: (conference-uri)
      Contact;isfocus: (present)                     [added]
    sdp-as: C.21 4
    why: The focus picks AMR-WB, and asks to be told when the phone's bearer is up.
  - step: 8
    ue: PRACK
    purpose: TP2
    headers: |
      Require: precondition                          [if sdp and not has Supported; read]
    sdp-if: sdp
    sdp: &ready |
      o=(next-origin)                                [read]
      m=audio (port) RTP/AVP (fmt)                   [read]
      a=rtpmap:(pt) AMR-WB/16000                     [read]
      a=sendrecv                                     [read]
      a=curr:qos local sendrecv                      [read]
      a=curr:qos remote none                         [read]
      a=des:qos mandatory local sendrecv             [read]
      a=des:qos (optional|mandatory) remote sendrecv [read]
    why: PRACK acknowledges the reliable 183. If the bearer is up already, a second offer may say so here.
  - step: 9
    ss: 200
    headers: |
      Require: precondition                          [if sdp]
    sdp-if: offer-open
    sdp-as: C.21 6
    why: The PRACK gets its response, with an answer if it had an offer.
  - step: 10
    ue: UPDATE
    if: not step 8 sdp
    purpose: TP2
    headers: |
      Require: precondition                          [if sdp and not has Supported; read]
    sdp: *ready
    why: The bearer is up, and a second offer says so.
  - step: 11
    ss: 200
    headers: {Require: precondition}
    sdp-as: C.21 6
    why: Every precondition is met.
  - step: 12
    ss: 200
    headers: |
      Contact;isfocus: (present)                     [added]
    why: The focus lets the user in.
  - step: 13
    ue: ACK
    purpose: TP2
    why: ACK completes the call.
  - step: 13A
    ue: NOTIFY
    default: A.2.13
    conditions: [last]
    purpose: TP1
    body: {type: message/sipfrag, text: "SIP/2.0 200 OK\n"}
    why: The phone tells the referrer that it has joined, which ends the REFER's subscription.
  - step: 13B
    ue: SUBSCRIBE
    default: A.5.1
    optional: true
    why: The phone may ask to be told who joins and leaves.
  - step: 14
    ss: 200
    to: 13A
    parallel: 13B
    why: The referrer acknowledges the notification.
  - step: 15
    ss: 200
    to: 13B
    default: A.5.2
    why: The subscription is accepted.
  - step: 16
    ss: NOTIFY
    if: step 13B
    default: A.5.3
    conditions: [A3]
    why: The focus lists the participants.
  - step: 17
    ue: 200
    why: The phone acknowledges the notification.
  - watch: 4.5s
    wait: 3s
    why: Speech flows between the phone and the focus.
  - step: 18
    ss: BYE
    why: The focus ends the conference.
  - step: 19
    ue: 200
    purpose: TP3
    why: The phone confirms, and stops its media.
  - step: 20
    ss: NOTIFY
    if: step 13B
    default: A.5.3
    conditions: [A4]
    why: The subscription ends with the conference.
  - step: 21
    ue: 200
    why: The phone acknowledges the notification.
errata:
  accepted:
    remark: true
    step: 2
    printed: 202 Accepted
    run: 202 or 200
    reason: RFC 7647 5 has replaced 202 by 200.
  order:
    remark: true
    step: 5
    printed: the INVITE, and then the first NOTIFY
    run: either order
    reason: RFC 3515 2.4.4 wants that NOTIFY at once.
  answer:
    remark: true
    step: 7
    printed: a comment that says AMR beside a table with AMR-WB, and an o= line without a user name
    run: AMR-WB, and o=-
    reason: Step 3 asks only for AMR-WB, and the line needs six fields.
  isfocus:
    remark: true
    step: 12
    printed: the focus's Contact without isfocus, here and in step 7
    run: with isfocus
    reason: That is how a UE knows that it is in a conference, and may subscribe (TS 24.147 5.3.1.3.2).

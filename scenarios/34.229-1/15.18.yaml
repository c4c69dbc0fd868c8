title: Inviting a user to a conference, by REFER to the user
group: conference
source: TS 34.229-1 15.18
# The steps and their tables were read, but not A.2.10 and A.2.11. The wording of the purposes is ours.
basis: {steps: read, contents: derived}
purposes:
  TP1: The UE asks the user to call the conference, by a REFER in a new dialog.
  TP2: The UE answers each NOTIFY with 200 OK.
preamble: [C.2, C.10]
steps:
  - user: conference-invite sip:invitee@3gpp.org
    why: The user asks somebody to join.
  - step: 1
    ue: REFER
    call: none
    default: A.2.10
    purpose: TP1
    basis: read
    headers: |
      Request-URI: (invitee)
      To URI: (invitee)
      Refer-To URI: (referred-conference)
      Call-ID: (unused-call-id)
    why: The REFER goes to that user, outside the conference's dialog, and names the conference.
  - step: 2
    ss: 202
    default: A.3.3
    why: The invited user takes the request on, and will say how it goes.
  - step: 3
    ss: NOTIFY
    default: A.2.11
    body: {type: message/sipfrag, text: "SIP/2.0 100 Trying\n"}
    why: The invited user is calling the conference.
  - step: 4
    ue: 200
    purpose: TP2
    why: The phone acknowledges the notification.
  - step: 5
    ss: NOTIFY
    default: A.2.11
    conditions: [last]
    body: {type: message/sipfrag, text: "SIP/2.0 200 OK\n"}
    why: The focus has answered, which ends the REFER's subscription.
  - step: 6
    ue: 200
    purpose: TP2
    why: The phone acknowledges the notification.
  - step: 7
    ss: NOTIFY
    if: conference-subscribed
    default: A.5.3
    conditions: [A3]
    headers: {Body application/conference-info+xml: (conference-info-joined)}
    why: A phone that has subscribed is told of the new participant.
  - step: 8
    ue: 200
    purpose: TP2
    why: The phone acknowledges the notification.
errata:
  accepted:
    remark: true
    step: 2
    printed: 202 Accepted, which RFC 7647 5 has replaced by 200, and no Contact in A.3.3
    run: 202, with a Contact
    reason: A UE must treat the two alike, and this response makes a dialog.
  conference-info:
    remark: true
    step: 7
    printed: XML whose root closes before its attributes and whose user never closes
    run: well-formed XML, whose users element is partial too
    reason: No parser would take the printed form, and a users element in full would remove the UE's own user.

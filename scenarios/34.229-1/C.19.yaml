title: Inviting a user to a conference, by REFER to the focus
group: conference
source: TS 34.229-1 C.19
# The clause was not read. 15.19 gives it eight steps, which we take from C.37 and 15.18.
basis: {steps: derived, contents: derived}
preamble: [C.2, C.10]
steps:
  - user: conference-add sip:invitee@3gpp.org
    why: The user asks somebody into the conference.
  - step: 1
    ue: REFER
    default: A.2.10
    headers: |
      Refer-To URI: (referred-invitee)           [source TS 34.229-5 A.26]
    why: In the dialog of the conference, the phone asks the focus to call that user.
  - step: 2
    ss: 202
    default: A.3.3
    why: The focus takes the request on, and will say how it goes.
  - step: 3
    ss: NOTIFY
    default: A.2.11
    body: {type: message/sipfrag, text: "SIP/2.0 100 Trying\n"}
    why: The focus is calling the user.
  - step: 4
    ue: 200
    why: The phone acknowledges the notification.
  - step: 5
    ss: NOTIFY
    default: A.2.11
    conditions: [last]
    body: {type: message/sipfrag, text: "SIP/2.0 200 OK\n"}
    why: The user has answered, which ends the REFER's subscription.
  - step: 6
    ue: 200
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
    why: The phone acknowledges the notification.
errata:
  accepted:
    remark: true
    step: 2
    printed: 202 Accepted, which RFC 7647 5 has replaced by 200, and no Contact in A.3.3
    run: 202, with a Contact
    reason: A UE must treat the two alike, and a response that may make a dialog needs a Contact.

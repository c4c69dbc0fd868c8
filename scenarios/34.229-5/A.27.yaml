title: Leaving a conference over 5GS
group: conference
source: TS 34.229-5 A.27
basis: {steps: read, contents: read}
preamble: [A.2, A.25]
steps:
  - user: hang-up
    why: The user leaves the conference.
  - step: 1
    ue: BYE
    why: The BYE goes to the URI of the conference.
  - step: 2
    ss: 200
    why: The focus confirms.
  - step: 3
    ss: NOTIFY
    if: conference-subscribed
    default: A.5.3
    conditions: [A4]
    why: The conference is over, and so is the subscription to it.
  - step: 4
    ue: 200
    why: The phone acknowledges the notification.

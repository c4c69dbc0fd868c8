title: Subscription to message waiting, over 5GS
group: services
source: TS 34.229-5 8.30
# The purposes were read. The steps follow from them, and their numbers are ours, as are the message summaries.
basis: {steps: derived, contents: derived}
config:
  ue: {message-waiting: true}
purposes:
  TP1: Once it is registered, the UE subscribes to its message summary and to the reg event.
  TP2: The UE answers the first NOTIFY for the message summary with 200 OK.
  TP3: The UE answers the NOTIFY that tells of a voice message with 200 OK.
  TP4: The UE answers the NOTIFY for the reg event with 200 OK.
preamble: [A.2 -4]                  # REGISTER, 401, REGISTER, 200
steps:
  - step: 1
    ue: SUBSCRIBE
    default: A.1.4
    conditions: [A7]
    purpose: TP1
    why: The phone asks to be told about its registration.
  - step: 2
    ss: 200
    why: The subscription is accepted.
  - step: 3
    ue: SUBSCRIBE
    default: A.6.1
    parallel: 1-2
    purpose: TP1
    why: The phone asks to be told about its mailbox. The two subscriptions may come in either order.
  - step: 4
    ss: 200
    parallel: 1-2
    why: The subscription is accepted.
  - step: 5
    ss: NOTIFY
    headers: {Event: message-summary}
    body:
      type: application/simple-message-summary
      text: |
        Messages-Waiting: no
        Message-Account: (impu)
    why: The mailbox is empty.
  - step: 6
    ue: 200
    purpose: TP2
    why: The phone acknowledges the notification.
  - step: 7
    ss: NOTIFY
    headers: {Event: message-summary}
    body:
      type: application/simple-message-summary
      text: |
        Messages-Waiting: yes
        Message-Account: (impu)
        Voice-Message: 1/0 \(0/0)
    why: Somebody has left a voice message. The counts are new and old, and then the urgent ones among them.
  - step: 8
    ue: 200
    purpose: TP3
    why: The phone acknowledges the notification, and shows its user the message.
  - step: 9
    ss: NOTIFY
    default: A.1.6
    why: This notification lists every identity that is registered.
  - step: 10
    ue: 200
    purpose: TP4
    why: The phone keeps its two subscriptions apart.

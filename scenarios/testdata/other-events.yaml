title: Events other than reg, with no default message named
preamble: [C.2]
steps:
  - ss: NOTIFY
    call: none
    headers: {Event: message-summary}
    body: {type: application/simple-message-summary, text: "Messages-Waiting: yes"}
  - ue: 481
  - user: check-messages
  - ue: SUBSCRIBE
    headers: {Event: message-summary}
  - ss: 200
  - ss: NOTIFY
    headers: {Event: message-summary}
  - ue: 200

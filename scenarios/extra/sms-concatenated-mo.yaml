title: A long SMS from the UE, in two parts
group: sms
source: TS 23.040 9.2.3.24.1
basis: {steps: added, contents: added}
purposes:
  TP1: The UE submits a text of over 160 characters in parts, and marks the first as such.
  TP2: It submits the second with the same reference and the rest of the text.
config:
  ue: {sms-over-ip: true}
preamble: [34.229-5/A.2]
steps:
  - user: >-
      send-sms +12025550102 One SMS holds 160 characters of the 7-bit alphabet. This text has more, so the phone
      sends it in two parts. Each has a header, which leaves room for 153 characters in it.
    why: The user sends a text.
  - step: 1
    ue: MESSAGE
    default: A.7.3
    purpose: TP1
    why: The header in the user data says part 1 of 2, and gives a reference by which the recipient will join them.
  - step: 2
    ss: 202
    why: The gateway has the MESSAGE.
  - step: 3
    ss: MESSAGE
    default: A.7.4
    why: Each part is an SMS of its own, and gets its own report.
  - step: 4
    ue: 200
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 5
    ue: MESSAGE
    default: A.7.3
    purpose: TP2
    why: Part 2 has the same concatenation reference, and a new message reference.
  - step: 6
    ss: 202
    why: The gateway has the MESSAGE.
  - step: 7
    ss: MESSAGE
    default: A.7.4
    why: The service centre has the second part too.
  - step: 8
    ue: 200
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.

title: A long SMS to the UE, in two parts of UCS-2
group: sms
source: TS 23.040 9.2.3.24.1
basis: {steps: added, contents: added}
purposes:
  TP1: The UE acknowledges the first part without waiting for the rest.
  TP2: It acknowledges the second with that part's own reference.
config:
  ue: {sms-over-ip: true}
  ss: {sms-text: "Привет is not in the 7-bit alphabet, so this text is in UCS-2, and one part holds only 67 characters."}
preamble: [34.229-5/A.2]
steps:
  - step: 1
    ss: MESSAGE
    default: A.7.1
    why: The header in the user data says part 1 of 2, and TP-MMS that more is waiting.
  - step: 2
    ue: 200
    purpose: TP1
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 3
    ue: MESSAGE
    default: A.7.2
    purpose: TP1
    why: The phone acknowledges this part, with the reference of its RP-DATA.
  - step: 4
    ss: 202
    why: The gateway has the MESSAGE.
  - step: 5
    ss: MESSAGE
    default: A.7.1
    why: With part 2 the phone can show the text.
  - step: 6
    ue: 200
    purpose: TP2
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 7
    ue: MESSAGE
    default: A.7.2
    purpose: TP2
    why: The phone acknowledges this part, with the reference of its RP-DATA.
  - step: 8
    ss: 202
    why: The gateway has the MESSAGE.

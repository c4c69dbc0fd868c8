title: Mobile originated SMS over 5GS
group: sms
source: TS 34.229-5 9.1
# The purposes were read, and the step table was not. The steps and their numbers are those of A.13.
basis: {steps: derived, contents: derived}
purposes:
  TP1: Told to send an SMS, the UE submits it to the service centre in a MESSAGE.
  TP2: It answers the submit report with 200.
  TP3: It answers the status report with 200, and acknowledges it in a MESSAGE of its own.
config:
  ue: {sms-over-ip: true, sms-status-report: true}
preamble: [A.2]
steps:
  - user: send-sms +12025550102 hello
    why: The user sends a short text, and asks to be told when it has arrived.
  - step: 1
    ue: MESSAGE
    default: A.7.3
    purpose: TP1
    why: The MESSAGE goes to the service centre. The recipient's number is only in the binary body, an SMS-SUBMIT within an RP-DATA.
  - step: 2
    ss: 202
    why: The gateway has the MESSAGE.
  - step: 3
    ss: MESSAGE
    default: A.7.4
    why: An RP-ACK says that the service centre has taken the SMS.
  - step: 4
    ue: 200
    purpose: TP2
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 5
    ss: MESSAGE
    default: A.7.5
    why: The status report says that the recipient has the SMS.
  - step: 6
    ue: 200
    purpose: TP3
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 7
    ue: MESSAGE
    default: A.7.6
    purpose: TP3
    why: The status report came in an RP-DATA, so the phone owes an RP-ACK for it.
  - step: 8
    ss: 202
    why: The gateway has the MESSAGE.

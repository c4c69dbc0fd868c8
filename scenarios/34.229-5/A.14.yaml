title: MT SMS over 5GS
group: sms
source: TS 34.229-5 A.14
# The steps and A.7.1 were read. A.7.2 was not, and is derived.
basis: {steps: read, contents: derived}
config:
  ue: {sms-over-ip: true}
preamble: [A.2]
steps:
  - step: 1
    ss: MESSAGE
    call: none
    default: A.7.1
    why: The gateway delivers an SMS. Accept-Contact keeps it from any device that has not registered for SMS over IP.
  - step: 2
    ue: 200
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 3
    ue: MESSAGE
    call: none
    default: A.7.2
    why: The 200 only ended the SIP transaction. This RP-ACK tells the service centre that the phone has stored the SMS.
  - step: 4
    ss: 202
    why: The gateway has the MESSAGE.
errata:
  default-title:
    step: 1
    printed: A.7.1 with the title of A.7.5
    run: A.7.1, which delivers an SMS
    reason: A.7.5 is a status report, and nothing has been submitted here.
    remark: true

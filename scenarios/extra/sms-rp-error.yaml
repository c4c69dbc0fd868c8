title: The service centre rejects an SMS
group: sms
source: TS 24.011 7.3.4
basis: {steps: added, contents: added}
purposes:
  TP1: The UE answers a MESSAGE that holds an RP-ERROR with 200.
  TP2: It neither acknowledges the RP-ERROR nor submits the rejected SMS again at once.
config:
  ue: {sms-over-ip: true}
preamble: [34.229-5/A.2]
steps:
  - user: send-sms +12025550102 hello
    why: The user sends a text.
  - step: 1
    ue: MESSAGE
    default: A.7.3
    why: The phone submits the SMS to the service centre.
  - step: 2
    ss: 202
    why: The gateway accepts the MESSAGE before the service centre has seen the SMS.
  - step: 3
    ss: MESSAGE
    default: A.7.4
    headers: |
      Body application/vnd.3gpp.sms: (sms-rejection)
    why: The refusal is in the relay layer, an RP-ERROR with cause 21. SIP has only carried it.
  - step: 4
    ue: 200
    purpose: TP1
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 5
    pause: 3s
    purpose: TP2
    why: The cause is not a passing one, so the phone tells its user and sends nothing more.

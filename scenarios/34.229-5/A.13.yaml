title: MO SMS over 5GS
group: sms
source: TS 34.229-5 A.13
# The steps were read. Their default messages were not, and are derived.
basis: {steps: read, contents: derived}
config:
  ue: {sms-over-ip: true, sms-status-report: true}
preamble: [A.2]
steps:
  - user: send-sms +12025550102 hello
    why: The user sends a short text, and asks to be told when it has arrived.
  - step: 1
    ue: MESSAGE
    call: none
    default: A.7.3
    why: The MESSAGE goes to the service centre. The recipient's number is only in the binary body, an SMS-SUBMIT within an RP-DATA.
  - step: 2
    ss: 202
    why: The gateway has the MESSAGE. That says nothing yet about the SMS.
  - step: 3
    ss: MESSAGE
    call: none
    default: A.7.4
    why: An RP-ACK says that the service centre has taken the SMS. In-Reply-To names the MESSAGE that brought it.
  - step: 4
    ue: 200
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 5
    ss: MESSAGE
    call: none
    default: A.7.5
    why: The status report says that the recipient has the SMS.
  - step: 6
    ue: 200
    why: The phone has the MESSAGE. The 200 ends only the SIP transaction.
  - step: 7
    ue: MESSAGE
    call: none
    default: A.7.6
    why: The status report came in an RP-DATA, so the phone owes an RP-ACK for it.
  - step: 8
    ss: 202
    why: The gateway has the MESSAGE.
errata:
  status-report-step:
    step: 7
    printed: the status report of step 6
    run: that of step 5
    reason: Step 6 is the UE's 200.
    remark: true

title: Emergency voice call over 5GS
group: emergency
source: TS 34.229-5 A.6
# The offer and the conditions were read. The answer follows TS 34.229-1 C.47.
basis: {steps: read, contents: derived}
preamble:
  - A.2
  - user: dial-emergency
    why: The user dials an emergency number.
  - 34.229-1/C.20 1-4
steps:
  - step: 1
    ue: INVITE
    default: A.2.1
    conditions: [A7, A28]
    basis: read
    sdp-as: 34.229-1/C.47 1
    sdp: |
      m=audio
      a=rtpmap:(pt) AMR-WB/16000
    why: The service URN routes the call to the nearest centre. The offer must have AMR-WB.
  - step: 2
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 3
    ss: 180
    default: A.2.6
    conditions: [A4, A14]
    why: The centre rings at once. An emergency call waits for no precondition.
  - step: 4
    ss: 200
    default: A.3.1
    conditions: [A6, A22]
    sdp-as: 34.229-1/C.47 2
    why: The operator picks up. P-Asserted-Identity tells the phone that this is a PSAP.
  - step: 5
    ue: ACK
    default: A.2.7
    why: ACK completes the call, and speech flows.

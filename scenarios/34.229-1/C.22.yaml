title: Emergency speech call with a location
group: emergency
source: TS 34.229-1 C.22
# The conditions and the rule for codecs were read. The SDP follows C.47.
basis: {steps: read, contents: derived}
config:
  ue: {location: true}
preamble:
  - C.2
  - user: dial-emergency
    why: The user dials an emergency number.
  - C.20 1-4
steps:
  - step: 1
    ue: INVITE
    default: A.2.1
    conditions: [A7, A8, A27]
    sdp-as: C.47 1
    why: The service URN routes the call to the nearest centre. Beside the SDP, a PIDF-LO says where the phone is.
  - step: 2
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 3
    ss: 180
    default: A.2.6
    conditions: [A4, A13]
    why: The centre rings at once. An emergency call waits for no precondition.
  - step: 4
    ss: 200
    default: A.3.1
    conditions: [A6, A21]
    sdp-as: C.47 2
    why: The operator picks up. P-Asserted-Identity tells the phone that this is a PSAP.
  - step: 5
    ue: ACK
    default: A.2.7
    why: ACK completes the call, and speech flows.

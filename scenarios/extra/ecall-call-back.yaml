title: The PSAP calls back after an eCall, and asks for an MSD
group: emergency
source: RFC 7090
config:
  ue: {ecall: true}
purposes:
  TP1: The UE takes the PSAP's call, and says that it takes requests for an MSD in it.
  TP2: The UE sends a new MSD of the same incident when it is asked to.
preamble:
  - C.2
  - user: ecall manual
    why: Someone in the vehicle presses the SOS button.
  - C.20 1-4
  - C.47 1-3
  - C.33 1-2
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    headers: |
      Priority: psap-callback
      Supported: (absent)
      Recv-Info: EmergencyCallData.eCall.MSD
    sdp-as: C.11a 1
    why: The operator has ended the eCall, and needs to hear more. Priority marks the call as a call-back.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 3
    ue: 180
    optional: true
    default: A.2.6
    why: The phone may ring.
  - step: 4
    user: accept
    why: The call is picked up.
  - step: 5
    ue: 200
    default: A.3.1
    headers: |
      Recv-Info: EmergencyCallData.eCall.MSD         [source RFC 6086 5.2.3]
    sdp: |
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)                               [source TS 24.229 6.1.1]
    purpose: TP1
    why: The 200 OK has the SDP answer, and names the package in which the PSAP may ask for data.
  - step: 6
    ss: ACK
    default: A.2.7
    why: ACK completes the call.
  - watch: rtcp
    why: The occupants talk to the operator.
  - include: C.47
    steps: 4-7                      # INFO that asks for an MSD, 200, INFO with the MSD, 200
    as: 7
    except:
      - {step: 6, purpose: TP2}

title: NG eCall, manual, with an MSD update
group: emergency
source: TS 34.229-1 C.47
basis: {steps: read, contents: read}
preamble:
  - C.2
  - user: ecall manual
    why: Someone in the vehicle presses the SOS button.
  - C.20 1-4
steps:
  - step: 1
    ue: INVITE
    default: A.2.1
    conditions: [A7]
    headers: |
      Request-URI: urn:service:sos:ecall.automatic   [if A21; printed automatic-urn]
      To URI: urn:service:sos:ecall:automatic        [if A21; printed automatic-urn]
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      t=(start-time) (stop-time)
      m=audio (port) (any)
      b=AS:(bandwidth)
      a=rtpmap:(pt) (AMR-WB/16000|AMR/8000)
    why: >
      The service URN routes the call to an eCall centre. Beside the SDP the body has the MSD:
      who and where the vehicle is, in some forty bytes.
  - step: 2
    ss: 200
    default: A.3.1
    conditions: [A6, A12, A13]
    headers: |
      Recv-Info: (absent)                                                        [printed control-block]
      Recv-Info: emergencyCallData.eCall.MSD                                     [printed control-block]
      Body application/EmergencyCallData.Control+xml: (absent)                   [printed control-block]
      Body application/EmergencyCallData.eCall.Control+xml: (msd-received)       [printed control-block]
      Body application/EmergencyCallData.eCall.Control+xml Content-ID: <psap@3gpp.org>  [printed control-block]
      Recv-Info: (absent)                                                        [printed conditions]
      Call-Info: (absent)                                                        [printed conditions]
      Accept: (absent)                                                           [printed conditions]
      Body application/EmergencyCallData.Control+xml: (absent)                   [printed conditions]
      Body application/EmergencyCallData.eCall.Control+xml: (absent)             [printed conditions]
      Content-Type: application/sdp                                              [printed conditions]
    sdp: |
      v=0
      o=- 1111111111 1111111111 IN (addrtype) (ss-address)
      s=-
      c=IN (addrtype) (ss-address)
      b=AS:37
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:37
      b=RS:0
      b=RR:0
      a=rtpmap:(pt) (AMR-WB/16000|AMR/8000)/1
      a=fmtp:(pt) mode-change-capability=2; max-red=220
      a=ptime:20
      a=maxptime:240
    why: The centre answers at once, and a control block confirms the MSD. RS and RR of 0 turn RTCP off.
  - step: 3
    ue: ACK
    default: A.2.7
    why: ACK completes the call, and the occupants can talk to the operator.
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.
  - step: 4
    ss: INFO
    default: A.2.20
    why: The operator wants fresh data, and asks for it within the call.
  - step: 5
    ue: 200
    why: This only confirms the request. The data does not travel in a response.
  - step: 6
    ue: INFO
    default: A.2.19
    why: The vehicle sends a new MSD, with its message number one higher.
  - step: 7
    ss: 200
    why: An MSD that was asked for needs no control block to confirm it.
errata:
  conditions:
    step: 2
    printed: no conditions of the default 200 are named
    run: A6, A12 and A13
    reason: Without them the 200 would not acknowledge the MSD. TS 34.229-5 A.23, the same procedure for 5GS, names these.
  control-block:
    step: 2
    printed: >
      in V14.7.0 of A.3.1, the part type application/EmergencyCallData.eCall.Control+xml
      and the package emergencyCallData.eCall.MSD
    run: application/EmergencyCallData.Control+xml and EmergencyCallData.eCall.MSD
    reason: Those are the names that RFC 8147 registers, and the ones that A.2.1 has the UE accept.
  automatic-urn:
    step: 1
    printed: in A.2.1, urn:service:sos:ecall.automatic and urn:service:sos:ecall:automatic
    run: urn:service:sos.ecall.automatic
    reason: RFC 8147 section 7 and clause 21.1.2 both have dots.

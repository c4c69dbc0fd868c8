title: A call that a provisional response shows to be an emergency call
group: emergency
source: TS 34.229-1 19.3.1
# Only the opening of the clause was read. The purposes, the steps and their numbers are ours.
# A UE that does not know its location, and whose Contact was right, owes no UPDATE. So this one knows it.
# The number is asserted in the 180, which keeps this UPDATE apart from that of the preconditions.
basis: {steps: derived, contents: derived}
config:
  ue: {location: true}
purposes:
  TP1: When a 1xx asserts an emergency number, the UE sends its cell and its location in an UPDATE.
  TP2: The UE completes the call.
preamble: [C.2]
steps:
  - include: C.21
    steps: 1-8                      # dial, INVITE, 100, 183, PRACK, 200, UPDATE, 200
  - step: 9
    ss: 180
    default: A.2.6
    conditions: [A4]
    why: The number that the user dialled leads to a PSAP. P-Asserted-Identity says so with 112.
  - step: 10
    ue: UPDATE
    purpose: TP1
    source: TS 24.229 5.1.6.10
    headers: |
      Contact URI: (pub-gruu)                        [if gruu]
      Contact port: (ue-port)                        [if not gruu and protected]
      P-Access-Network-Info;utran-cell-id-3gpp: (present)  [if e-utran, nr]
      Geolocation: (cid-of-location)
      Content-Type: (unchecked)
      Body application/pidf+xml: (pidf-lo)
    why: The INVITE was that of an ordinary call, so the PSAP does not know yet where the phone is.
  - step: 11
    ss: 200
    why: The PSAP has the location.
  - step: 12
    ss: 200
    default: A.3.1
    why: The operator picks up.
  - step: 13
    ue: ACK
    default: A.2.7
    purpose: TP2
    why: ACK completes the call, and speech flows.
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

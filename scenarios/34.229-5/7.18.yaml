title: MO voice call, EVS offered and AMR-WB chosen, over 5GS
group: codec
source: TS 34.229-5 7.18
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue:
    choices: {offer-in-prack: false}
purposes:
  TP1: The UE's INVITE has preconditions.
  TP2: When the 183 picks AMR-WB, the UE acknowledges it and settles on AMR-WB in an UPDATE.
preamble: [A.2]
steps:
  - user: dial
    why: The user calls the configured number.
  # INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200, 200, ACK
  - include: 34.229-1/C.21
    steps: 2-13
    as: 1
    except:
      - step: 2
        purpose: TP1
        conditions: [A28]
        sdp-as: A.4.2 1
        sdp: |
          m=audio
          a=rtpmap:(pt) AMR-WB/16000
        why: The offer has EVS, and AMR-WB behind it. The phone says that it must have a QoS flow first.
      - {step: 4, why: "The far end has no EVS, so it picks AMR-WB."}
      - {step: 5, purpose: TP2, why: PRACK acknowledges the reliable 183.}
      - {step: 6, why: "The PRACK is a request, so it gets a response of its own."}
      - step: 7
        if: always
        purpose: TP2
        sdp: |
          m=audio
          a=rtpmap:(pt) EVS/16000               [absent]
        why: The QoS flow is up. The second offer says so, and has dropped EVS.
  - watch: rtcp
    why: The speech must be AMR-WB, although the phone would have preferred EVS.

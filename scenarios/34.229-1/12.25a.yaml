title: MT speech call, EVS offered to a UE without it
group: codec
source: TS 34.229-1 12.25a
# Only the opening of the clause was read. The steps are those of C.11, with the offer of C.45.
# The step numbers, and the split into two purposes, are ours.
basis: {steps: derived, contents: derived}
config:
  ue:
    codecs: [AMR-WB, AMR]
purposes:
  TP1: The UE ignores the EVS that it lacks, and answers with AMR-WB.
  TP2: The UE completes the call.
preamble: [C.2]
steps:
  # INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180; accept; 200, ACK; watch; BYE, 200
  - include: C.11
    except:
      - step: 1
        sdp-as: 34.229-5/A.5.2 1
        why: A call comes in, offering EVS first and AMR-WB next. The caller has no bearer yet.
      - step: 4
        purpose: TP1
        sdp: |
          m=audio
          a=rtpmap:(pt) EVS/16000               [absent]
        why: The phone has no EVS, so it picks AMR-WB, the best codec that is left.
      - {step: 6, purpose: TP2}
      - {step: 8, purpose: [TP1, TP2]}
      - {step: 12, purpose: TP2}

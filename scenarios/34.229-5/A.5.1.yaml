title: MT voice call with preconditions over 5GS
group: mt-call
source: TS 34.229-5 A.5.1
# The start of the offer was read. The rest follows TS 34.229-1 C.11.
basis: {steps: read, contents: derived}
config:
  ue:
    preconditions: true
    choices: {send-180: true}
preamble: [A.2]
steps:
  - include: 34.229-1/C.11
    steps: 1, 3-13
    as: 1
    except:
      - step: 1
        sdp-as: A.5.2 1
        why: A call comes in, offering EVS first. The caller has no QoS flow yet, and says that it must have one.
      - step: 4
        sdp-as: A.5.2 3
        why: The phone picks EVS without ringing, and asks to be told when the caller's resources are there.
      - {step: 9, optional: false, why: "Both sides have their resources, so the phone rings."}

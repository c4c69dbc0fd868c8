title: MT video call with preconditions
group: mt-call
source: TS 34.229-1 12.22
# Only the definition was read. The purposes follow 12.13, the same case for voice, and the steps are those of C.26.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The SIP exchange that sets the call up is right.
  TP2: The UE's answers, which negotiate speech, video and the preconditions, are right.
preamble: [C.2]
steps:
  - include: C.26
    except:
      - {step: 4, purpose: [TP1, TP2]}    # 183, after the INVITE and an optional 100
      - {step: 6, purpose: TP1}           # 200 for PRACK
      - {step: 8, purpose: [TP1, TP2]}    # 200 for UPDATE; then the phone may ring, and the user accepts
      - {step: 12, purpose: TP1}          # 200 for INVITE; ACK and the network's BYE follow

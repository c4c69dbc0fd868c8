title: MO call hold without announcement
group: hold
source: TS 34.229-1 15.11
basis: {steps: read, contents: derived}
purposes:
  TP1: The UE holds the call with the right SIP and SDP.
  TP2: The UE resumes the call with the right SIP and SDP.
preamble: [C.2, C.21]
steps:
  - include: C.8
    except:
      - {step: 1, purpose: TP1}
      - {step: 4, purpose: TP1}
  - user: resume
    why: The user takes the call back.
  - include: C.8
    steps: 1-4
    as: 5
    with: [resume]
    except:
      - {step: 1, purpose: TP2}
      - {step: 4, purpose: TP2}
  - watch: 4.5s
    why: The media flows both ways again.
  - user: hang-up
    why: The user ends the call.
  - include: C.32
    steps: 2-3
    as: 9

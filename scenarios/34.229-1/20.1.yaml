title: MO speech call with a customized alerting tone, forking model
group: forking
source: TS 34.229-1 20.1
# Only the aim and the quoted rules were read. The purposes, the steps and their numbers are ours.
# What the user hears cannot be judged. The UE's RTCP shows only that the tone reaches it.
basis: {steps: derived, contents: derived}
config:
  ue: {early-media: true}
purposes:
  TP1: The UE says that it supports early media, and follows the forked early dialog of the tone.
  TP2: The UE receives the tone, and reports on it in well-formed RTCP.
  TP3: The UE completes the call in the callee's dialog.
preamble: [C.2]
steps:
  - include: C.21
    steps: 1-8                      # the callee's dialog: dial, INVITE, 100, 183, PRACK, 200, UPDATE, 200
    except:
      - {step: 2, purpose: TP1}
  - include: C.27
    steps: 1-5                      # the tone's dialog: 183, PRACK, 200, UPDATE, 200
    as: 9
    except:
      - step: 1
        headers: |
          P-Early-Media: sendonly                    [source TS 24.628 4.7.2.1]
        sdp: |
          m=audio
          a=content:g.3gpp.cat                       [unverified]
        why: A server of the callee's opens a second early dialog to play an alerting tone, and the network authorises it.
      - {step: 2, purpose: TP1}
      - {step: 4, purpose: TP1}
  - watch: rtcp
    purpose: TP2
    why: The SS plays the tone until a report of the phone shows that it arrives.
  - step: 14
    ss: 200
    default: A.3.1
    why: The callee picks up, in the first dialog. The tone stops.
  - step: 15
    ue: ACK
    default: A.2.7
    purpose: TP3
    why: The ACK confirms the first dialog.
  - watch: rtcp
    purpose: TP3
    why: Speech flows both ways.
  - include: C.32
    steps: 1-3                      # hang-up, BYE, 200
    as: 16

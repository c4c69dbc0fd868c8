title: MO voice call with a customized alerting tone over 5GS
group: forking
source: TS 34.229-5 7.26
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {early-media: true}
purposes:
  TP1: The UE takes the forked early dialog of the tone up to the point before a 180.
  TP2: The UE acknowledges the 200 OK of the first dialog.
preamble: [A.2]
steps:
  - include: A.4.1
    steps: -7                       # the callee's dialog: INVITE, 100, 183, PRACK, 200, UPDATE, 200
  - include: 34.229-1/C.27
    steps: 1-5                      # the tone's dialog: 183, PRACK, 200, UPDATE, 200
    as: 8
    except:
      - step: 1
        headers: |
          P-Early-Media: sendonly                    [source TS 24.628 4.7.2.1]
        sdp: |
          m=audio
          a=content:g.3gpp.cat                       [unverified]
        why: A server of the callee's opens a second early dialog to play an alerting tone, and the network authorises it.
      - {step: 2, purpose: TP1}
      - {step: 4, purpose: TP1, if: always}
  - step: 13
    ss: 200
    default: A.3.1
    why: The callee picks up, in the first dialog. The tone stops.
  - step: 14
    ue: ACK
    default: A.2.7
    purpose: TP2
    why: The ACK confirms the first dialog.
  - watch: rtcp
    why: The speech must be the EVS of the callee's dialog, not the AMR-WB of the tone's.

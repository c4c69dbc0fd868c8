title: MO voice call with two early dialogs, both answered, over 5GS
group: forking
source: TS 34.229-5 7.24b
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {gruu: false}
purposes:
  TP1: The UE takes a second early dialog as far as the first.
  TP2: When the second dialog is answered too, the UE acknowledges it and releases it at once.
preamble: [A.2]
steps:
  - include: A.4.1
    steps: -10                      # first dialog, with EVS: INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200
  - include: 34.229-1/C.27
    as: 11                          # second dialog, with AMR-WB: 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200
    except:
      - {step: 2, purpose: TP1}
      - {step: 4, purpose: TP1, if: always}
      - {step: 7, purpose: TP1}
  - step: 19
    ss: 200
    default: A.3.1
    why: The first callee picks up.
  - step: 20
    ue: ACK
    default: A.2.7
    why: The ACK confirms the first dialog, which is now the call.
  - step: 21
    ss: 200
    to: 1
    fork: true
    default: A.3.1
    why: The second callee picked up before the network could cancel it.
  - step: 22
    ue: ACK
    default: A.2.7
    purpose: TP2
    why: Every 200 OK needs its ACK, wanted or not.
  - step: 23
    ue: BYE
    default: A.2.8
    purpose: TP2
    timeout: 5s                     # our reading of "at once"
    headers: |
      To;tag: (as step 21)                           [source RFC 3261 13.2.2.4]
    why: The phone has its call already, so it releases the second dialog.
  - step: 24
    ss: 200
    why: The second callee confirms.
  - watch: rtcp
    why: The first call goes on, with the EVS of its own dialog.
errata:
  title:
    remark: true
    printed: the title speaks of one final response, and the quoted profile opens with the rule on 199
    run: two 200 OK, and no 199
    reason: The second purpose needs both, and no purpose uses a 199.

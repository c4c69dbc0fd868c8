title: MO voice call with two early dialogs, one ended by 199, over 5GS
group: forking
source: TS 34.229-5 7.24a
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {gruu: false}
purposes:
  TP1: The UE takes a second early dialog as far as the first.
  TP2: After a 199 in the first dialog and a 200 OK in the second, the UE acknowledges the second and keeps it.
preamble: [A.2]
steps:
  - include: A.4.1
    steps: -10                      # first dialog, with EVS: INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200
    except:
      - step: 1
        purpose: TP2
        headers: |
          Supported: 199                             [source GSMA NG.114 2.2.7]
  - include: 34.229-1/C.27
    as: 11                          # second dialog, with AMR-WB: 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200
    except:
      - {step: 2, purpose: TP1}
      - {step: 4, purpose: TP1, if: always}
      - {step: 7, purpose: TP1}
  - step: 19
    ss: 199
    headers: |
      Reason: SIP;cause=480;text="Temporarily Unavailable"
    why: The first callee has given up. A 199 ends that early dialog alone, and needs no BYE.
  - step: 20
    ss: 200
    fork: true
    default: A.3.1
    why: The second callee picks up.
  - step: 21
    ue: ACK
    default: A.2.7
    purpose: TP2
    why: The ACK confirms the second dialog.
  - watch: rtcp
    purpose: TP2
    why: The call stays up, and its speech is the AMR-WB of the second dialog.
errata:
  forking-clause:
    remark: true
    printed: forking is cited as NG.114 2.3.7
    run: NG.114 2.2.7
    reason: That is its number in the profile's contents, and the one that 7.24b cites.

title: Communication waiting, and the call is cancelled, over 5GS
group: services
source: TS 34.229-5 8.38
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {call-waiting: true}
purposes:
  TP1: During a call the UE rings for a second one, and tells its caller that it waits.
  TP2: The UE answers the CANCEL with 200 OK, and the cancelled INVITE with 487.
preamble: [A.2, A.4.1]
steps:
  - include: A.5.1
    call: B
    steps: 1-10                     # INVITE, (100), 183, PRACK, 200, UPDATE, 200, 180, (PRACK, 200)
    except:
      - step: 8                     # 180
        purpose: TP1
        headers: |
          Alert-Info: <urn:alert:service:call-waiting>    [source TS 24.615 4.5.5.3.2]
        why: The phone rings although it is in a call, and lets the caller know.
  - step: 11
    ss: CANCEL
    call: B
    why: The second caller gives up.
  - step: 12
    ue: 200
    purpose: TP2
    why: This only confirms the CANCEL.
  - step: 13
    ue: 487
    purpose: TP2
    why: The INVITE still needs a final response of its own.
  - step: 14
    ss: ACK
    why: ACK ends the INVITE's transaction.
  - watch: rtcp
    call: A
    why: The first call has gone on undisturbed.

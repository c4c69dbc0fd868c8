title: Creating and leaving a conference
group: conference
source: TS 34.229-1 15.17
# The steps were read. The wording of the purposes is ours.
basis: {steps: read, contents: derived}
purposes:
  TP1: The UE creates a conference at the conference factory, with the right SIP and SDP.
  TP2: The UE leaves the conference with a BYE to the conference's URI.
preamble: [C.2]
steps:
  - include: C.10                   # INVITE, 100, 183, PRACK, 200, (UPDATE, 200), 200, ACK, (SUBSCRIBE, 200, NOTIFY, 200)
    except:
      - {step: 2, purpose: TP1}     # INVITE
      - {step: 5, purpose: TP1}     # PRACK
      - {step: 9, purpose: TP1}     # ACK
  - step: 13A
    user: hang-up
    why: The user leaves the conference.
  - step: 14
    ue: BYE
    purpose: TP2
    why: The BYE goes to the Contact of the 200, not to that of the 183.
  - step: 15
    ss: 200
    why: The focus confirms.
  - step: 16
    ss: NOTIFY
    if: conference-subscribed
    default: A.5.3
    conditions: [A4]
    why: The conference is over, and so is the subscription to it.
  - step: 17
    ue: 200
    why: The phone acknowledges the notification.

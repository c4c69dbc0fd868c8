title: Inviting a user to a conference, by REFER to the focus
group: conference
source: TS 34.229-1 15.19
# The steps were read, but not C.19. The wording of the purposes is ours.
basis: {steps: read, contents: derived}
purposes:
  TP1: The UE asks the focus to call the user, by a REFER in the conference's dialog.
  TP2: The UE answers each NOTIFY for the REFER with 200 OK.
  TP3: The UE leaves the conference with a BYE to the conference's URI.
preamble: [C.2, C.10]
steps:
  - step: 1
    user: conference-add sip:invitee@3gpp.org
    why: The user asks somebody into the conference.
  - include: C.19
    steps: 1-8                      # REFER, 202, NOTIFY, 200, NOTIFY, 200, (NOTIFY, 200)
    as: 2
    except:
      - {step: 1, purpose: TP1}     # REFER
      - {step: 4, purpose: TP2}     # 200 for "100 Trying"
      - {step: 6, purpose: TP2}     # 200 for "200 OK"
  - step: 9A
    user: hang-up
    why: The user leaves the conference.
  - step: 10
    ue: BYE
    purpose: TP3
    why: The BYE goes to the URI of the conference.
  - step: 11
    ss: 200
    why: The focus confirms.
  - step: 12
    ss: NOTIFY
    if: conference-subscribed
    default: A.5.3
    conditions: [A4]
    why: The conference is over, and so is the subscription to it.
  - step: 13
    ue: 200
    why: The phone acknowledges the notification.

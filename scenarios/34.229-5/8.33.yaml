title: Inviting a user to a video conference, over 5GS
group: conference
source: TS 34.229-5 8.33
# The purposes were read. The steps follow from them: they are those of A.25, A.26 and A.27, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE creates a video conference at the conference factory.
  TP2: The UE asks the focus to call another user, by a REFER in the conference's dialog.
  TP3: The UE answers each NOTIFY for the REFER with 200 OK.
  TP4: The UE leaves the conference with a BYE to the conference's URI.
preamble: [A.2]
steps:
  - include: A.25                   # INVITE, 100, 183, PRACK, 200, (UPDATE, 200), 200, ACK, (SUBSCRIBE, 200, NOTIFY, 200)
    except:
      - {step: 1, purpose: TP1}     # INVITE
      - {step: 9, purpose: TP1}     # ACK
  - include: A.26                   # the user adds somebody: REFER, 202, NOTIFY, 200, NOTIFY, 200, (NOTIFY, 200)
    as: 14
    except:
      - {step: 1, purpose: TP2}     # REFER
      - {step: 4, purpose: TP3}     # 200 for "100 Trying"
      - {step: 6, purpose: TP3}     # 200 for "200 OK"
  - include: A.27                   # the user hangs up: BYE, 200, (NOTIFY, 200)
    as: 22
    except:
      - {step: 1, purpose: TP4}     # BYE
errata:
  subscription:
    remark: true
    printed: the purposes have the UE subscribe to the conference event
    run: the subscription is optional
    reason: A.25 makes it so.

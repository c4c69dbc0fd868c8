title: Creating and leaving a conference, over 5GS
group: conference
source: TS 34.229-5 8.31
# The purposes were read. The steps follow from them and from TS 34.229-1 C.10, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE creates a conference at the conference factory.
  TP2: The UE leaves the conference with a BYE to the conference's URI.
preamble: [A.2]
steps:
  - include: 34.229-1/C.10          # INVITE, 100, 183, PRACK, 200, (UPDATE, 200), 200, ACK, (SUBSCRIBE, 200, NOTIFY, 200)
    with: [evs]
    except:
      - {step: 2, purpose: TP1, sdp-as: A.4.2 1}    # INVITE to the factory, offering EVS
      - {step: 4, sdp-as: A.4.2 3}                  # 183 with a temporary Contact
      - {step: 9, purpose: TP1}                     # ACK to the conference's URI
  - include: A.27                   # the user hangs up: BYE, 200, (NOTIFY, 200)
    as: 14
    except:
      - {step: 1, purpose: TP2}     # BYE
errata:
  subscription:
    remark: true
    printed: the purposes have the UE subscribe to the conference event
    run: the subscription is optional
    reason: A.25 and TS 34.229-1 C.10 make it so.

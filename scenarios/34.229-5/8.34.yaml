title: Three-way voice call, over 5GS
group: conference
source: TS 34.229-5 8.34
# The purposes were read as far as the start of TP8. The steps follow from them, and their numbers are ours.
# Who ends the calls with A and B was not read. With Replaces it is the far end (RFC 3891 3).
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE puts the call with A on hold.
  TP2: The UE calls B.
  TP3: The UE puts the call with B on hold.
  TP4: The UE creates a conference at the conference factory.
  TP5: The UE asks the focus to call A, in place of its own call with A.
  TP6: The UE answers each NOTIFY for that REFER with 200 OK.
  TP7: The UE asks the focus to call B, in place of its own call with B.
  TP8: The UE answers each NOTIFY for the second REFER with 200 OK.
preamble: [A.2, A.4.1]
steps:
  - watch: 4.5s
    why: The call with A is active.
  - {user: hold, call: A, why: The user puts A on hold.}
  - include: 34.229-1/C.8
    call: A
    steps: 1-4                      # re-INVITE or UPDATE, (100), 200, (ACK)
    except:
      - {step: 1, purpose: TP1}
  - {user: "dial sip:second-callee@3gpp.org", why: The user calls B.}
  - include: A.4.1
    call: B
    steps: 1-12                     # INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200, 200, ACK
    as: 5
    except:
      - {step: 1, purpose: TP2}     # INVITE
      - {step: 12, purpose: TP2}    # ACK
  - watch: rtcp
    why: The user speaks with B. The call with A has no RTP, and keeps its RTCP.
  - {user: conference, why: The user merges the two calls.}
  - include: 34.229-1/C.8
    call: B
    steps: 1-4                      # re-INVITE or UPDATE, (100), 200, (ACK)
    as: 17
    except:
      - {step: 1, purpose: TP3}
  - include: 34.229-1/C.10
    steps: 2-13                     # INVITE, 100, 183, PRACK, 200, (UPDATE, 200), 200, ACK, (SUBSCRIBE, 200, NOTIFY, 200)
    as: 21
    with: [evs]
    except:
      - {step: 2, purpose: TP4, sdp-as: A.4.2 1}    # INVITE to the factory, offering EVS
      - {step: 4, sdp-as: A.4.2 3}                  # 183 with a temporary Contact
      - {step: 9, purpose: TP4}                     # ACK to the conference's URI
  - include: 34.229-1/C.19
    call: C
    steps: 1-4                      # REFER, 202, NOTIFY, 200
    as: 33
    except:
      - step: 1
        purpose: TP5
        headers: &replaces |
          Refer-To URI: (unchecked)
          Refer-To: (replaces-call)                  [source TS 34.229-5 A.26]
        why: The phone asks the focus to call A. Replaces lets A's phone take that call in place of the held one.
      - {step: 4, purpose: TP6}
  - {step: 37, ss: BYE, call: A, why: A has moved to the conference.}
  - {step: 38, ue: 200, why: The phone confirms.}
  - include: 34.229-1/C.19
    steps: 5-8                      # NOTIFY, 200, (NOTIFY, 200)
    as: 39
    except:
      - {step: 6, purpose: TP6}
  - include: 34.229-1/C.19
    call: C
    steps: 1-4                      # REFER, 202, NOTIFY, 200
    as: 43
    except:
      - {step: 1, purpose: TP7, headers: *replaces, why: The same for B. The NOTIFYs tell the two REFERs apart by their id.}
      - {step: 4, purpose: TP8}
  - {step: 47, ss: BYE, call: B, why: B has moved to the conference.}
  - {step: 48, ue: 200, why: The phone confirms.}
  - include: 34.229-1/C.19
    steps: 5-8                      # NOTIFY, 200, (NOTIFY, 200)
    as: 49
    except:
      - {step: 6, purpose: TP8}
  - watch: rtcp
    call: C
    why: All three speak through the focus.
  - include: A.27                   # the user hangs up: BYE, 200, (NOTIFY, 200)
    as: 53
errata:
  subscription:
    remark: true
    printed: the purposes have the UE subscribe to the conference event
    run: the subscription is optional
    reason: A.25 and TS 34.229-1 C.10 make it so.

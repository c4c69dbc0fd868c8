title: Emergency call without a USIM
group: emergency
source: TS 34.229-1 19.4.1
# Only the opening of the clause was read. The purposes, the steps and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {no-usim: true, gruu: false}
purposes:
  TP1: The UE sends an anonymous INVITE to an emergency service URN, with no security agreement.
  TP2: The UE completes the call.
  TP3: The UE can release the call.
steps:
  - step: 1
    user: switch-on
    why: The phone has no USIM or ISIM, so it cannot register.
  - step: 2
    user: dial-emergency
    why: The user dials an emergency number.
  - step: 3
    ue: INVITE
    default: A.2.1
    conditions: [A6]
    sdp-as: C.47 1
    purpose: TP1
    why: The INVITE goes to the unprotected port. Only the IMEI in Contact tells who is calling.
  - step: 4
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 5
    ss: 180
    default: A.2.6
    conditions: [A4, A7]
    why: The PSAP rings at once. An emergency call waits for no precondition.
  - step: 6
    ss: 200
    default: A.3.1
    conditions: [A7]
    sdp-as: C.47 2
    why: The operator picks up.
  - step: 7
    ue: ACK
    default: A.2.7
    purpose: TP2
    why: ACK completes the call, and speech flows.
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.
  - include: C.32
    steps: 1-3                      # hang-up, BYE, 200
    as: 8
    except:
      - {step: 2, purpose: TP3}
errata:
  record-route:
    remark: true
    step: 6
    printed: the 200 OK of C.22 takes condition A6 of A.3.1, which records a protected port
    run: A7, with the unprotected port
    reason: Without a registration there is no protected port.

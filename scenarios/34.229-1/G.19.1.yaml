title: Emergency call with emergency registration over WLAN
group: emergency
source: TS 34.229-1 G.19.1
# Only the opening of the clause was read. The purposes, the steps and their numbers are ours.
# That no 3GPP access is to be had lies below SIP, and is not judged.
basis: {steps: derived, contents: derived}
purposes:
  TP1: Dialling an emergency number starts an emergency registration over WLAN.
  TP2: The UE authenticates in that registration.
  TP3: The UE sets up the emergency call, and names WLAN as its access.
  TP4: The UE can release the call.
preamble: [C.2c]
steps:
  - step: 1
    user: dial-emergency
    why: The user dials an emergency number.
  - include: C.20
    steps: 1-4                      # REGISTER, 401, REGISTER, 200
    as: 2
    except:
      - {step: 1, purpose: TP1}
      - {step: 3, purpose: TP2}
  - step: 6
    ue: INVITE
    default: A.2.1
    conditions: [A7]
    headers: |
      P-Access-Network-Info: IEEE-802.11(|a|b|g|n)
    sdp-as: C.47 1
    purpose: TP3
    why: The service URN routes the call to the nearest PSAP.
  - step: 7
    ss: 100
    why: The network has the INVITE, so the phone stops repeating it.
  - step: 8
    ss: 180
    default: A.2.6
    conditions: [A4]
    why: The PSAP rings at once. An emergency call waits for no precondition.
  - step: 9
    ss: 200
    default: A.3.1
    conditions: [A6]
    sdp-as: C.47 2
    why: The operator picks up.
  - step: 10
    ue: ACK
    default: A.2.7
    purpose: TP3
    why: ACK completes the call, and speech flows.
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.
  - include: C.32
    steps: 1-3                      # hang-up, BYE, 200
    as: 11
    except:
      - {step: 2, purpose: TP4}

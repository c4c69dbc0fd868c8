title: Emergency call with emergency registration and a location, over 5GS
group: emergency
source: TS 34.229-5 10.1
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {location: true}
purposes:
  TP1: Dialling an emergency number starts an emergency registration.
  TP2: The UE answers the challenge with AKAv1-MD5 credentials.
  TP3: The UE sends a well-formed emergency INVITE, with its location.
  TP4: The UE acknowledges the 200 OK with ACK.
  TP5: The UE lets the network release the call.
preamble: [A.2]
steps:
  - step: 1
    user: dial-emergency
    why: The user dials an emergency number.
  - include: 34.229-1/C.20
    steps: 1-4                      # REGISTER, 401, REGISTER, 200
    as: 2
    except:
      - {step: 1, purpose: TP1}
      - {step: 3, purpose: TP2}
  - include: A.6
    as: 6                           # INVITE, 100, 180, 200, ACK
    except:
      - {step: 1, purpose: TP3, conditions: [A8]}
      - {step: 5, purpose: TP4}
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.
  - include: A.8
    steps: 1-2                      # BYE, 200
    as: 11
    except:
      - {step: 1, why: The PSAP ends the call.}
      - {step: 2, purpose: TP5}
errata:
  location:
    remark: true
    step: 6
    printed: A.6 names only condition A28 for the INVITE
    run: A7 and A8 as well
    reason: The title has an emergency registration and a location, and those conditions check them.

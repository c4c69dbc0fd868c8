title: Emergency call with emergency registration and a location
group: emergency
source: TS 34.229-1 19.1.1
# Only the opening of the clause was read. The purposes, the steps and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {location: true}
purposes:
  TP1: Dialling an emergency number starts an emergency registration.
  TP2: The UE authenticates in that registration.
  TP3: The UE sets up the emergency call, and gives its location.
  TP4: The UE can release the call.
preamble: [C.2]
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
  - include: C.22
    as: 6                           # INVITE, 100, 180, 200, ACK
    except:
      - {step: 1, purpose: TP3}
      - {step: 5, purpose: TP3}
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.
  - include: C.32
    steps: 1-3                      # hang-up, BYE, 200
    as: 11
    except:
      - {step: 2, purpose: TP4}

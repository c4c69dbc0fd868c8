title: Initial registration over 5GS
group: registration
source: TS 34.229-5 6.1
# The purposes were read. The steps and their numbers are those of A.2.
basis: {steps: derived, contents: derived}
purposes:
  TP1: Switched on, the UE sends a well-formed first REGISTER.
  TP2: The UE answers the challenge with AKAv1-MD5 credentials.
  TP3: Once registered, the UE subscribes to the reg event along the Service-Route.
  TP4: The UE answers the NOTIFY with 200 OK.
steps:
  - include: A.2
    except:
      - {step: 1, purpose: TP1}    # REGISTER, which gets 401
      - {step: 3, purpose: TP2}    # REGISTER, which gets 200
      - {step: 5, purpose: TP3}    # SUBSCRIBE, which gets 200 and a NOTIFY
      - {step: 8, purpose: TP4}    # 200 for the NOTIFY

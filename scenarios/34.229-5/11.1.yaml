title: Manual eCall, MSD acknowledged, over 5GS
group: emergency
source: TS 34.229-5 11.1
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: A manual eCall starts with an emergency registration.
  TP2: The UE answers the challenge with AKAv1-MD5 credentials.
  TP3: The INVITE carries the MSD.
  TP4: The UE completes the call when the 200 OK acknowledges the MSD.
  TP5: The UE lets the network release the call.
preamble: [A.2]
steps:
  - include: 34.229-1/21.1
    steps: 1-5
    except:
      - {step: 2, purpose: TP1}
      - {step: 4, purpose: TP2}
  - include: A.23
    steps: 1-3
    as: 6
    except:
      - {step: 1, purpose: TP3}
      - {step: 3, purpose: TP4}
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.
  - include: 34.229-1/21.1
    steps: 9-10
    except:
      - {step: 10, purpose: TP5}

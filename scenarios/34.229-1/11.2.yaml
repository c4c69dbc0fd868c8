title: Re-authentication by the network
group: registration
source: TS 34.229-1 11.2
# The clause was not seen. H.11.2 cites it and is the same under SIP Digest, so the steps are its. The purposes are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE accepts a NOTIFY that shortens its registration.
  TP2: The UE registers again in time for the new expiry.
  TP3: The UE answers the new challenge.
preamble: [C.2]
steps:
  - include: H.11.2
    steps: 1-2    # a NOTIFY that leaves the registration 60 s, and its 200
    except:
      - {step: 2, purpose: TP1}
  - step: 3
    ue: REGISTER
    default: A.1.1
    conditions: [A2, A17]
    timeout: 31s
    purpose: TP2
    headers: |
      Security-Client: (new-security-client)
      Security-Client;port-s: (as before)
    why: Half the new time is up. The phone offers new SPIs and a new client port, in case it is challenged.
  - step: 4
    ss: 401
    default: A.1.2
    why: The network challenges the USIM again, which also gives new keys.
  - step: 5
    ue: REGISTER
    default: A.1.1
    conditions: [A2, A17]
    purpose: TP3
    why: The phone answers over the new, temporary security associations.
  - step: 6
    ss: 200
    default: A.1.3
    why: The registration runs for its usual time again, and the new associations replace the old.

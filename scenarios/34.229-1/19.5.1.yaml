title: New emergency registration after a change of IP address
group: emergency
source: TS 34.229-1 19.5.1
# Only the opening of the clause was read. The purposes, the steps and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: With a new IP address, the UE starts an initial emergency registration from that address.
  TP2: The UE authenticates over new security associations.
preamble: [C.2, C.20]
steps:
  - step: 1
    user: change-address
    why: The access network gives the phone another IP address, while its emergency registration is still valid.
  - include: C.20
    steps: 1-4                      # REGISTER, 401, REGISTER, 200
    as: 2
    except:
      - step: 1
        purpose: TP1
        headers: |
          Contact host: (new-ue-host)
        why: The old security associations were bound to the old address, so the phone starts again in the clear.
      - {step: 3, purpose: TP2}
  - pause: 2s
    tolerates: [REGISTER, SUBSCRIBE]
    why: The phone may move its ordinary registration to the new address too.

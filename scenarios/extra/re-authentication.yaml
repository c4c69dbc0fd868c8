title: Re-authentication during a call
group: registration
source: TS 24.229 5.1.1.5.1
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: Speech flows.
  - user: re-register
    why: The phone refreshes its registration in the middle of the call.
  - step: 1
    ue: REGISTER
    default: A.1.1
    conditions: [A2, A17]
    headers: |
      Security-Client: (new-security-client)
      Security-Client;port-s: (as before)
    why: The refresh goes on the security associations in use, and offers new SPIs and a new client port.
  - step: 2
    ss: 401
    default: A.1.2
    why: The network challenges the USIM again, which gives both sides new keys.
  - step: 3
    ue: REGISTER
    default: A.1.1
    conditions: [A2]
    why: The answer is the first message on the new security associations.
  - step: 4
    ss: 200
    default: A.1.3
    why: The new security associations replace the old ones.
  - include: C.8
    as: 5
  - include: C.33
    as: 9

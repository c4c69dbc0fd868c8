title: Registration with GIBA
group: registration
source: TS 34.229-1 C.2a
basis: {steps: read, contents: derived}
config:
  ue: {auth: giba, access: e-utran}
steps:
  - step: 1
    user: switch-on
    why: The phone attaches and learns the address of its P-CSCF. Steps 1 to 3 happen below SIP.
  - void: 2-3 # below SIP
  - step: 4
    ue: REGISTER
    default: A.1.1
    conditions: [A3]
    headers: {Authorization: (absent)}
    why: >
      With no Authorization header the phone asks for GIBA: the network is to trust the IP address
      that it gave this SIM at attach.
  - include: C.2
    steps: 7-11
    as: 5

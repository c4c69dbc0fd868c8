title: Registration with IMS AKA
group: registration
source: TS 34.229-1 C.2
basis: {steps: read, contents: derived}
config:
  ue: {auth: aka, access: e-utran}
steps:
  - step: 1
    user: switch-on
    why: The phone attaches and learns the address of its P-CSCF. Steps 1 to 3 happen below SIP.
  - void: 2-3 # below SIP
  - step: 4
    ue: REGISTER
    default: A.1.1
    conditions: [A1]
    why: >
      The first REGISTER proves nothing yet. It names the subscriber, and offers the ports and
      algorithms for a protected channel.
  - step: 5
    ss: 401
    default: A.1.2
    why: The network challenges the SIM. The nonce carries a random number and the network's own proof of identity.
  - step: 6
    ue: REGISTER
    default: A.1.1
    conditions: [A2]
    why: >
      The SIM's result is the password. The phone now uses the protected ports, and repeats the network's
      security list so that nobody can have weakened it on the way.
  - step: 7
    ss: 200
    default: A.1.3
    why: The phone is registered. It learns its public identities and the route for its own requests.
  - step: 8
    ue: SUBSCRIBE
    default: A.1.4
    why: The phone asks to be told if the network ever ends or changes its registration.
  - step: 9
    ss: 200
    default: A.1.5
    why: The subscription is accepted.
  - step: 10
    ss: NOTIFY
    default: A.1.6
    why: The first notification lists every identity that is now registered.
  - step: 11
    ue: 200
    default: A.3.1
    why: The phone acknowledges the notification.

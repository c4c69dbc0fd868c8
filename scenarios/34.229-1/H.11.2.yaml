title: Re-authentication by the network, fixed broadband
group: registration
source: TS 34.229-1 H.11.2
# The tables and the purposes were not read. The body of the NOTIFY follows RFC 3680, and the purposes are ours.
basis: {steps: read, contents: derived}
purposes:
  TP1: The UE accepts a NOTIFY that shortens its registration.
  TP2: The UE registers again in time for the new expiry.
  TP3: The UE answers the new challenge.
preamble: [C.2b]
steps:
  - step: 1
    ss: NOTIFY
    default: A.1.6
    headers: |
      Body application/reginfo+xml: (reginfo-shortened)
    why: The network wants to check the credentials again, so it cuts the registration down to 60 seconds.
  - step: 2
    ue: 200
    purpose: TP1
    why: The UE acknowledges the notification.
  - step: 3
    ue: REGISTER
    default: A.1.1
    conditions: [A15, A17]
    timeout: 31s
    purpose: TP2
    why: Half the new time is up. The clause counts 30 seconds at the UE, so we allow one more for the way.
  - step: 4
    ss: 401
    default: A.1.2
    why: The network challenges it with a fresh nonce.
  - step: 5
    ue: REGISTER
    default: A.1.1
    conditions: [A15, A17]
    purpose: TP3
    why: The response shows that the terminal still knows the password.
  - step: 6
    ss: 200
    default: A.1.3
    why: The registration runs for its usual time again.
errata:
  sender:
    remark: true
    step: 6
    printed: the arrow points to the UE, but the comment has the UE respond
    run: the SS sends the 200
    reason: It answers the UE's REGISTER.
  digest:
    remark: true
    printed: the initial conditions name SIP Digest, and cite the RFC for AKA
    run: SIP Digest with MD5
    reason: A fixed terminal has no USIM, and the challenge of step 4 is an MD5 one.

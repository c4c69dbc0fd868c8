name: registration
title: Registration
summary: AKA proves who the phone is, and its keys then protect SIP with IPsec.
stops:
  - title: The phone says who it is
    run: case=34.229-1/C.2&esp=1
    step: 4
    lines: ["Authorization:", "Security-Client:"]
    text: >
      The first REGISTER travels unprotected. `Authorization` gives the private identity from the USIM or ISIM, with no
      response yet. `Security-Client` offers IPsec algorithms, with the SPIs and ports that the phone will use.
  - title: The network sets a challenge
    step: 5
    lines: ["WWW-Authenticate:", "Security-Server:"]
    text: >
      The `nonce` holds RAND and AUTN. From AUTN the USIM can tell that this is its home network. From RAND it computes
      the response RES and the keys CK and IK. `Security-Server` gives the P-CSCF's algorithms, SPIs and ports.
  - title: The answer goes inside IPsec
    step: 6
    lines: ["Authorization:", "Security-Verify:"]
    text: >
      RES serves as the Digest password, and CK and IK key the ESP that carries this request between the protected ports.
      `Security-Verify` repeats the network's list, so that nobody can have removed the strong algorithms on the way.
  - title: Registered
    step: 7
    lines: ["P-Associated-URI:", "Service-Route:"]
    pane: state
    text: >
      `P-Associated-URI` lists the public identities that the user may now call from. `Service-Route` names the S-CSCF,
      through which the phone must route each new call.
  - title: The phone watches its own registration
    step: 8
    lines: ["Route:", "Event:"]
    text: >
      The phone subscribes to the `reg` event, by way of the P-CSCF and the Service-Route. Through this subscription the
      network can later end the registration, or ask the phone to authenticate again.
  - title: A phone that gets it wrong
    run: case=34.229-1/C.2&esp=1&fault=short-security-verify
    step: 6
    lines: ["Security-Verify:"]
    text: >
      This phone repeats only the mechanism that it chose. The network can then no longer tell whether its list arrived whole.

name: srvcc
title: SRVCC
summary: What IMS sees when speech is handed over to the circuit-switched network.
stops:
  - title: A call over LTE
    run: case=34.229-1/C.24
    step: C.11/4
    lines: ["Contact:"]
    text: >
      SRVCC moves a call to 2G or 3G when LTE coverage ends. As the call is set up, the feature tag `+g.3gpp.srvcc-alerting`
      says that this phone can be moved even while it rings.
  - title: The speech has left
    step: 1
    tab: previous
    lines: ["m=audio"]
    text: >
      The handover itself is radio signalling, which imsloop does not play: `user: srvcc` stands for it. The phone
      then takes the speech out of its IMS session with port 0.
  - title: A dialog without media
    step: 4
    watch: true
    pane: media
    text: The SIP dialog is still there, but neither RTP nor RTCP may flow on the removed stream. The speech now goes over the circuit.
  - title: When the handover fails
    run: case=34.229-1/C.31
    step: 1
    lines: ["Reason:", "m=audio"]
    text: >
      Here the phone has stayed on LTE, but the network may have moved the speech already. The phone asks for it back with a
      re-INVITE, and `Reason` with cause 487 says why.
  - title: The speech goes on
    step: 4
    watch: true
    pane: media
    text: The stream has kept its port and its codec, and the call goes on over IMS.

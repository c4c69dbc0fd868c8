name: codecs
title: Codec negotiation
summary: Offer and answer narrow EVS, AMR-WB and AMR down to one codec and its modes.
stops:
  - title: The offer lists every codec that the phone has
    run: case=34.229-5/7.18
    step: 1
    lines: ["m=audio", "a=rtpmap"]
    text: >
      The `m=` line lists payload types, the preferred one first, and each `a=rtpmap` names one. `telephone-event`
      carries DTMF, and is offered once for each clock rate.
  - title: Each codec has its parameters
    step: 1
    lines: ["a=fmtp:104", "a=fmtp:105"]
    text: >
      For EVS, `br` is the range of bit rates in kbit/s, and `bw` the range of audio bandwidths. AMR-WB has no `mode-set`
      here, so all its modes are allowed. `max-red` limits redundancy, in milliseconds.
  - title: The answer picks one
    step: 3
    tab: offer
    lines: ["m=audio", "a=rtpmap"]
    pane: state
    text: The far end passes over EVS and keeps AMR-WB, under the payload type that the offer gave it.
  - title: The phone settles on it
    step: 6
    tab: previous
    lines: ["o=", "m=audio"]
    text: The phone's next offer has AMR-WB alone. Its SDP has changed, so the version in `o=` rises by one.
  - title: A mode set binds both directions
    run: case=34.229-1/16.4
    step: 3
    tab: offer
    lines: ["a=fmtp:97", "b=AS"]
    text: >
      In this call the network allows only the three lowest modes of AMR-WB. The answer must repeat that `mode-set`
      unchanged. The phone asks for less bandwidth in `b=AS`, since it will never get the faster modes.
  - title: Right in SDP, wrong in RTP
    run: case=34.229-1/16.4&fault=mode-outside-set
    step: 10
    watch: true
    pane: media
    text: This phone agrees to the mode set, and then speaks in another mode. Only a look inside the RTP payload shows it.

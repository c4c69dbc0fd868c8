name: hold
title: Hold and RTCP
summary: On hold RTP stops and the picture freezes, but RTCP goes on.
stops:
  - title: A video call in progress
    run: case=34.229-5/8.29
    step: A.15.1/1
    watch: true
    pane: media
    text: >
      Each lane at the bottom is one direction of one stream. A band is RTP, and a tick is one RTCP packet.
      Beside the lanes is the video that each side received.
  - title: SIP has no hold message
    step: 1
    tab: previous
    lines: ["o=", "a=sendonly"]
    text: >
      The network holds the call with a re-INVITE in which each stream is `sendonly`. That direction is our reading:
      the printed clause offers `sendrecv` here, which would hold nothing.
  - title: The phone agrees to send nothing
    step: 3
    tab: offer
    lines: ["a=recvonly"]
    pane: state
    text: The answer to `sendonly` is `recvonly`, for audio and for video. `inactive` would do as well.
  - title: RTP stops, and RTCP goes on
    step: 3
    watch: true
    pane: media
    text: >
      The bands stop and the pictures freeze, but the ticks go on. RTCP tells each end that the other is still there.
      `b=RR` is the RTCP bandwidth of a party that sends no RTP, which is why it must be above 0.
  - title: The call is resumed
    step: 7
    watch: true
    pane: media
    text: A second re-INVITE has made both streams `sendrecv`. The bands are back, and the pictures move again.
  - title: A phone that overlooks the hold
    run: case=34.229-5/8.29&fault=ignore-hold
    step: 3
    lines: ["a=sendrecv"]
    text: This phone answers `sendrecv`, which the offer does not allow.
  - title: A phone that goes on sending
    run: case=34.229-5/8.29&fault=rtp-on-hold
    step: 3
    watch: true
    pane: media
    text: Every message is right, but the phone's RTP runs on through the hold. The far end could still hear and see its user.
  - title: A phone that falls silent
    run: case=34.229-5/8.29&fault=no-rtcp-on-hold
    step: 3
    watch: true
    pane: media
    text: >
      This phone stops RTCP too, so a network could take the call for dead and drop it. The clause's three test purposes
      pass. Only the checks that imsloop adds on the media catch it.

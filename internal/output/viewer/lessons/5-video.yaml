name: video
title: Adding video
summary: A voice call gains a second stream, and loses it again.
stops:
  - title: A second m= line
    run: case=34.229-1/17.1
    step: 2
    lines: ["m=video", "a=rtpmap:120", "a=fmtp:120"]
    text: >
      The user turns on the camera, and the phone offers a new stream after the audio. `profile-level-id` says what
      H.264 it can decode, and `packetization-mode=1` lets a large picture be split over several packets.
  - title: Video needs feedback
    step: 2
    lines: ["a=rtcp-fb"]
    text: >
      The profile `RTP/AVPF` allows quick feedback in RTCP. With `nack` a receiver reports a lost packet, with `pli` or
      `fir` it asks for a fresh picture, and with `tmmbr` it asks for a lower bit rate.
  - title: The new stream waits for its bearer
    step: 4
    section: m=video
    lines: ["a=curr", "a=conf"]
    pane: state
    text: Preconditions belong to a stream. Those of the audio are met, and speech goes on while the video waits.
  - title: Both streams flow
    step: 10
    watch: true
    pane: media
    text: An UPDATE has reported the video bearer, and the video lanes begin. Each side starts with an IDR picture, which needs no earlier one.
  - title: Port 0 removes it
    step: 12
    tab: previous
    lines: ["m=video"]
    text: An `m=` line is never deleted, because streams are matched by their position. Its port becomes 0.
  - title: A phone that does not stop
    run: case=34.229-1/17.1&fault=rtp-after-removal
    step: 15
    watch: true
    pane: media
    text: This phone removes the stream in SDP, and leaves its camera running.

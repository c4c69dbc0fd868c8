name: conference
title: Conference
summary: Two calls are merged into one at a conference server, with REFER.
stops:
  - title: One call held, one active
    run: case=34.229-5/8.34
    step: 16
    watch: true
    pane: media
    text: >
      The user has put A on hold and called B. The letter on each row and lane says which call it belongs to.
      In call A the RTP has stopped and the RTCP goes on, while B has speech.
  - title: The phone asks for a conference
    step: 21
    lines: ["INVITE"]
    text: >
      The user merges the calls. The phone holds B too, and makes a third call, C, to the conference factory.
      It derives that URI from its home domain.
  - title: The focus answers
    step: 27
    lines: ["Contact:"]
    text: The network has made a conference. `Contact` gives its URI, and `isfocus` says that this end mixes the media.
  - title: The phone hands A over
    step: 33
    lines: ["REFER", "Refer-To:", "Referred-By:"]
    text: >
      With REFER the phone asks the focus to call A. `Replaces` names the held call by its Call-ID and tags,
      so A's phone takes the new call in its place, and ends the old one.
  - title: The focus reports how it went
    step: 39
    lines: ["Event:", "Subscription-State:", "SIP/2.0 200"]
    text: A REFER starts a subscription. Each NOTIFY carries the status line that the focus got from A, and the last one ends the subscription.
  - title: Who is in the conference
    step: 41
    lines: ["Event:", "<user entity", "<status>connected"]
    text: The phone has also subscribed to the `conference` event. From it the phone learns that A has joined. The same follows for B.
  - title: Three people, one stream
    step: 52
    watch: true
    pane: media
    text: Calls A and B have ended. The phone has one stream, to the focus, which mixes the three voices.
  - title: A phone that forgets Replaces
    run: case=34.229-5/8.34&fault=no-replaces
    step: 33
    lines: ["Refer-To:"]
    text: Without `Replaces`, A's phone would see a second incoming call while the first is still on hold.

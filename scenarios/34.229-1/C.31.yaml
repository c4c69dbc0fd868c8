title: Media restored after a failed SRVCC
group: srvcc
source: TS 34.229-1 C.31
# The Reason was read. The SDP follows C.28, which does the same before the answer.
basis: {steps: read, contents: derived}
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: Speech flows over LTE.
  - user: srvcc-failed
    why: A handover to 2G or 3G fails, and the phone stays on LTE.
  - step: 1
    ue: re-INVITE
    default: A.2.1
    basis: read
    headers: |
      Reason: SIP;cause=487
      Reason;text: (handover cancelled|failure to transition to CS domain)
    sdp-as: C.28 1
    effect: audio-restored
    why: The network may have moved the speech already. Cause 487 tells it to bring the speech back.
  - step: 2
    ss: 100
    why: The network has the re-INVITE.
  - step: 3
    ss: 200
    default: A.3.1
    based-on: offer
    effect: audio-restored
    why: The speech is anchored on the packet side again.
  - step: 4
    ue: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

title: Codec mode requests in an AMR-WB call
group: codec
source: RFC 4867 4.3.1
basis: {steps: added, contents: added}
preamble: [C.2c]
steps:
  # An incoming AMR-WB call, up to its ACK.
  - include: C.11a
  - step: 8
    watch: 4.5s
    cmr: 12.65
    why: The far end's radio link gets worse. Each of its RTP packets now asks for 12.65 kbit/s at most, with no SIP at all.
  - step: 9
    watch: 4.5s
    cmr: 6.6
    why: The link gets worse still, and the phone must go down to the lowest mode.

title: Codec mode requests in an EVS call
group: codec
source: TS 26.445 A.2.2.1.1
basis: {steps: added, contents: added}
preamble: [34.229-5/A.2]
steps:
  # An incoming EVS call, up to its ACK.
  - include: 34.229-5/A.5.1
  - step: 13
    watch: 5s
    cmr: 8.85
    why: A request for an AMR-WB rate moves the phone to the AMR-WB IO mode, with no new offer.
  - step: 14
    watch: 5s
    cmr: 13.2
    why: A request for a Primary rate brings it back.

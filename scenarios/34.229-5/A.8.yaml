title: Release by the network over 5GS
group: release
source: TS 34.229-5 A.8
# The clause was not seen. TS 38.508-1 4.9.18 gives it two steps, which we take from TS 34.229-1 C.33.
basis: {steps: derived, contents: derived}
preamble: [A.2, A.4.1]
steps:
  - watch: 4.5s
    why: The call is active, with speech flowing both ways.
  - step: 1
    ss: BYE
    default: A.2.8
    why: The far end hangs up.
  - step: 2
    ue: 200
    why: The phone confirms, and stops its media.

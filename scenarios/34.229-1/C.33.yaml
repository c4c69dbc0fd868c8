title: Release by the SS
group: release
source: TS 34.229-1 C.33
# Steps 3 and 4 release the bearer, below SIP.
basis: {steps: read, contents: read}
preamble: [C.2, C.21]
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

title: Release by the UE
group: release
source: TS 34.229-1 C.32
# Steps 4 and 5 release the bearer, below SIP.
basis: {steps: read, contents: read}
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: The call is active, with speech flowing both ways.
  - step: 1
    user: hang-up
    why: The user ends the call.
  - step: 2
    ue: BYE
    default: A.2.8
    why: BYE releases the call. It follows the route that the call's set-up recorded.
  - step: 3
    ss: 200
    why: The network confirms.

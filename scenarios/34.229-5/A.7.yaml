title: Release by the UE over 5GS
group: release
source: TS 34.229-5 A.7
# The steps are those that 8.29 cites.
basis: {steps: derived, contents: derived}
preamble: [A.2, A.4.1]
steps:
  - watch: 4.5s
    why: The call is active, with speech flowing both ways.
  - user: hang-up
    why: The user ends the call.
  - include: 34.229-1/C.32
    steps: 2-3
    as: 1

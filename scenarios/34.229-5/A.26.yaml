title: Inviting a user to a video conference over 5GS
group: conference
source: TS 34.229-5 A.26
# The steps were read, and the REFER in part. They are those of TS 34.229-1 C.19.
basis: {steps: read, contents: derived}
preamble: [A.2, A.25]
steps:
  - include: 34.229-1/C.19          # REFER to the focus, 202, NOTIFY, 200, NOTIFY, 200, (NOTIFY, 200)

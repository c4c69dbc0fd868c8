title: The caller gives up while it rings
group: release
source: RFC 3261 9.1
preamble: [C.2, C.21 1-11]
steps:
  - user: hang-up
    why: Nobody picks up, and the user gives up.
  - step: 1
    ue: CANCEL
    headers: |
      Reason: RELEASE_CAUSE                  [should; source TS 24.229 5.1.3.1]
    why: There is no call yet to release. CANCEL withdraws the INVITE, and so repeats its Via branch and CSeq number.
  - include: C.41
    steps: 2-4

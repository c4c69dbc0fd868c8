title: Hold or resume by the UE
group: hold
source: TS 34.229-1 C.8
# The steps were read in 15.11. The tables were not: the rows are the rules of TS 24.610 and RFC 3264.
basis: {steps: read, contents: derived}
switches:
  resume: the UE resumes the call that it holds
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: The call is active, with media flowing both ways.
  - user: hold
    why: The user puts the call on hold.
  - step: 1
    ue: re-INVITE or UPDATE
    if: not resume
    sdp: |
      o=(next-origin)                        [source RFC 3264 8]
      c=IN (addrtype) (ue-address)           [source RFC 3264 8.4]
      m=*
      b=AS:(bandwidth)                       [should; source TS 26.114 6.2.5]
      b=RR:(1..)                             [should; source TS 26.114 7.3.1]
      a=sendonly                             [source TS 24.610 4.5.2.1]
    effect: held
    why: With sendonly the phone says that it no longer listens. Either method may carry the offer.
  - step: 1
    ue: re-INVITE or UPDATE
    if: resume
    sdp: |
      o=(next-origin)                        [source RFC 3264 8]
      c=IN (addrtype) (ue-address)           [source RFC 3264 8.4]
      m=*
      b=AS:(bandwidth)                       [should; source TS 26.114 6.2.5]
      a=sendrecv                             [source TS 24.610 4.5.2.1]
    effect: resumed
    why: The phone wants to listen again.
  - step: 2
    ss: 100
    if: step 1 INVITE
    why: The network has the re-INVITE. An UPDATE gets no 100.
  - step: 3
    ss: 200
    default: A.3.1
    based-on: offer
    why: The answer mirrors the direction of each stream.
  - step: 4
    ue: ACK
    if: step 1 INVITE
    default: A.2.7
    why: Only a re-INVITE needs an ACK.
  - watch: rtcp
    why: RTP stops, and RTCP goes on to show that the held call is alive.

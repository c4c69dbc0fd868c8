title: Hold or resume by the SS
group: hold
source: TS 34.229-1 C.9
# The offer was read. The rows of the answer are the rules of RFC 3264.
basis: {steps: read, contents: derived}
switches:
  resume: the SS resumes the call that it holds
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: The call is active, with media flowing both ways.
  - step: 1
    ss: re-INVITE
    if: not resume
    default: A.2.9
    basis: read
    headers: {Supported: precondition}
    based-on: last
    sdp: |
      m=*
      a=sendonly
    effect: held
    why: The far end holds the call. It repeats its last description with sendonly on each stream.
  - step: 1
    ss: re-INVITE
    if: resume
    default: A.2.9
    basis: read
    source: TS 34.229-5 A.18
    headers: {Supported: precondition}
    based-on: last
    sdp: |
      m=*
      a=sendrecv
    effect: resumed
    why: The far end takes the call back, with sendrecv on each stream.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the re-INVITE.
  - step: 3
    ue: 200
    if: not resume
    default: A.3.1
    sdp: |
      o=(next-origin)                        [source RFC 3264 8]
      c=IN (addrtype) (ue-address)           [source RFC 3264 8.4]
      m=*
      b=AS:(bandwidth)                       [should; source TS 26.114 6.2.5]
      a=(recvonly|inactive)                  [source RFC 3264 6.1]
    effect: held
    why: The phone agrees to send nothing. The only answers to sendonly are recvonly and inactive.
  - step: 3
    ue: 200
    if: resume
    default: A.3.1
    sdp: |
      o=(next-origin)                        [source RFC 3264 8]
      c=IN (addrtype) (ue-address)           [source RFC 3264 8.4]
      m=*
      b=AS:(bandwidth)                       [should; source TS 26.114 6.2.5]
      a=sendrecv
    effect: resumed
    why: The phone agrees to send again.
  - step: 4
    ss: ACK
    default: A.2.7
    why: ACK completes the change.
  - watch: rtcp
    if: not resume
    why: The phone's RTP has stopped, and its RTCP goes on to show that the held call is alive.
  - watch: rtcp
    if: resume
    why: RTP is back, and its sequence numbers go on where they stopped.

# A test case for imsloop. As it stands the network holds a call, and the case is valid. Change it step by step:
#   imsloop validate FILE    finds its mistakes, and says what it fails to check
#   imsloop run FILE         plays it against the reference UE
#   imsloop show FILE        prints each message with the rows of its default message
# The keys are described in docs/case-files.md, and the names in round brackets in docs/placeholders.md.

title: The network holds a speech call

# What the case is to show. Each purpose is named by the steps that check it.
purposes:
  TP1: The UE answers a re-INVITE that holds the call, and stops sending.

# What is played first, by its clause; "imsloop list" shows them all. C.2 registers the UE.
# C.21 is a call from the UE. For a call to the UE write C.11 1-13, and for no call leave it out.
preamble: [C.2, C.21]

# Pre-test conditions, in the form of docs/configuration.md:
# config:
#   ue: {preconditions: false}

# A step is one of:
#   ss: INVITE      the SS sends a request or a response. Within a call an INVITE is written re-INVITE.
#   ue: 200         the UE must send one.
#   user: hang-up   the user acts: dial, accept, reject, hold, resume, add-video, switch-off and others.
#   watch: rtcp     the SS watches the media, for as long as it needs or for a time such as 3s.
#   pause: 30s      the SS waits, and the UE must start nothing.
#   include: C.32   the steps of another case.
# Every message starts from its default message ("imsloop show A.2.9"), so a step says only what is special to it.
# Lines pasted from a clause's table can go under headers and sdp as they are.
steps:
  - step: 1
    ss: re-INVITE
    headers: |
      Supported: precondition
    # The SS repeats its last SDP, with these lines changed.
    based-on: last
    sdp: |
      m=audio
      a=sendonly
    # What the offer is meant to do. The SS checks that it does.
    effect: held
  - step: 2
    ue: 100
    optional: true
  - step: 3
    ue: 200
    purpose: TP1
    # In a message of the UE each row is a check. Tags such as [optional] and [if A5] may follow it.
    sdp: |
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RR:(1..)
      a=(recvonly|inactive)
  - step: 4
    ss: ACK
  - watch: rtcp
    purpose: TP1

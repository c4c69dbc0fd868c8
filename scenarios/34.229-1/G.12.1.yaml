title: MO speech call over WLAN, and its release
group: mo-call
source: TS 34.229-1 G.12.1
# The purposes are those of 12.12. The steps follow from them and from G.17.1, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The SIP exchange that sets the call up is right.
  TP2: The offers that negotiate the media and the preconditions are right.
  TP3: The UE can release the call.
preamble: [C.2c]
steps:
  - include: C.21a
    except:
      - {step: 2, purpose: [TP1, TP2]}    # INVITE, which gets 100 and a reliable 180 with the answer
      - {step: 5, purpose: TP1}           # PRACK; then the far end picks up
      - {step: 8, purpose: TP1}           # ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.
  - step: 9
    user: hang-up
    why: The user ends the call.
  - step: 10
    ue: BYE
    default: A.2.8
    purpose: TP3
    why: BYE releases the call. It follows the route that the call's set-up recorded.
  - step: 11
    ss: 200
    why: The network confirms.

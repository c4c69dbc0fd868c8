title: MT voice call without preconditions or an offer over 5GS
group: mt-call
source: TS 34.229-5 7.10
# Only the title was read. The purposes and the steps follow 7.7 and 7.25, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE makes its offer in a reliable 183, with no preconditions.
  TP2: The UE takes the answer from the PRACK, and completes the call.
preamble: [A.2]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    why: An INVITE without SDP asks the phone to make the offer, as a server does that joins two phones.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 3
    ue: 183
    default: A.2.3
    purpose: TP1
    headers: |
      Require: precondition                  [absent; source TS 24.229 5.1.5A]
    sdp-as: A.4.2 1
    why: The first reliable response must have the offer. It lists the codecs that the phone would offer in a call of its own.
  - step: 4
    ss: PRACK
    sdp-as: A.4.2 3
    why: An offer in a provisional response is answered in its PRACK.
  - include: A.5.2
    steps: 5-10
    except:
      - {step: 5, purpose: TP2}    # 200 for PRACK
      - {step: 6, purpose: TP2}    # 180; then the user accepts
      - {step: 9, purpose: TP2}    # 200 for INVITE, which gets its ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

title: MO video call without preconditions at either end over 5GS
group: mo-call
source: TS 34.229-5 7.15
# Only the title was read. The purposes and the steps follow 7.5, the same case for voice, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE's INVITE offers speech and video, with no preconditions.
  TP2: The UE acknowledges a 183 that has no preconditions.
  TP3: The UE acknowledges the 200 OK that follows the 180.
preamble: [A.2]
steps:
  - include: A.15.2
    except:
      - step: 1                    # INVITE, which gets 100 and 183
        purpose: TP1
        headers: |
          Require: precondition    [absent; source TS 24.229 5.1.3.1]
      - {step: 4, purpose: TP2}    # PRACK; then the far end rings and picks up
      - {step: 8, purpose: TP3}    # ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

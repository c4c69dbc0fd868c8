title: MT voice call with RTCP disabled over 5GS
group: mt-call
source: TS 34.229-5 7.13
# The rule for RS and RR was read. The steps are those of A.5.1.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE answers an offer that has RS and RR at 0 with both at 0, and completes the call with preconditions.
preamble: [A.2]
steps:
  - include: A.5.1
    except:
      - step: 1
        basis: read
        sdp: |
          m=audio
          b=RS:0
          b=RR:0
        why: A call comes in whose caller wants no RTCP, which a call with speech alone can do without.
      - step: 3
        basis: read
        purpose: TP1
        sdp: |
          m=audio
          b=RS:0
          b=RR:0
        why: The phone agrees to do without RTCP.
      - {step: 5, purpose: TP1}
      - {step: 7, purpose: TP1}
      - {step: 8, purpose: TP1}
      - {step: 10, purpose: TP1}
      - {step: 11, purpose: TP1}
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.

title: MO voice call, 504 Server Time-out, over 5GS
group: mo-call
source: TS 34.229-5 7.2
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE makes a new initial registration when its INVITE gets a 504.
preamble: [A.2]
steps:
  - include: "7.1"
    steps: 1-2    # the user dials, INVITE
  - include: 34.229-1/12.2a
    steps: 3-4    # a 504 that asks for restoration, ACK
  - include: A.2
    steps: 1-8
    as: 5
    except:
      - {step: 1, purpose: TP1, why: "The phone starts from the beginning, as if it had just been switched on."}    # REGISTER
      - {step: 3, purpose: TP1}    # REGISTER with credentials; the subscription follows
errata:
  restoration:
    remark: true
    step: 3
    printed: by the purpose, any 504 starts a registration
    run: a 504 with the S-CSCF in P-Asserted-Identity, and an XML body that asks for restoration
    reason: The requirement that the clause quotes, TS 24.229 5.1.2A.1.6, applies to no other 504.

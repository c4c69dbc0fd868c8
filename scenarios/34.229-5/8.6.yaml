title: Terminating identification restriction, signalling, over 5GS
group: services
source: TS 34.229-5 8.6
# The purpose was read. The steps follow from it: they are those of A.5.1 and A.8, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: When its user withholds the identity, the UE asks for privacy in its 183, its 180 and its 200 OK for the INVITE.
preamble: [A.2]
steps:
  - user: privacy on
    why: The service is in temporary mode, and the user withholds the identity.
  - include: A.5.1                  # INVITE, (100), 183, PRACK, 200, UPDATE, 200, 180, (PRACK, 200), 200, ACK
    except:
      - step: 3                     # 183
        purpose: TP1
        headers: &private |
          Privacy: (callee-privacy)                     [source TS 24.608 4.5.2.12]
      - {step: 8, purpose: TP1, headers: *private}      # 180
      - {step: 11, purpose: TP1, headers: *private}     # 200 for INVITE
  - include: A.8                    # the far end hangs up: BYE, 200
    as: 13
errata:
  responses:
    remark: true
    printed: the purpose names three responses, and the quoted requirement every response but 100
    run: the three responses are checked
    reason: They are the ones that would carry the callee's identity to the caller.

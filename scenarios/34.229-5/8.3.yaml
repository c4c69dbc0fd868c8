title: Originating identification restriction, signalling, over 5GS
group: services
source: TS 34.229-5 8.3
# The purpose was read. The steps follow from it: they are those of A.4.1 and A.7, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: When its user withholds the identity, the UE's INVITE is from Anonymous and asks for privacy.
preamble: [A.2]
steps:
  - user: privacy on
    why: The service is in temporary mode, and the user withholds the identity.
  - include: A.4.1                  # INVITE, 100, 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200, 200, ACK
    except:
      - step: 1
        purpose: TP1
        headers: |
          From name: Anonymous                          [source TS 34.229-5 8.3]
          From URI: sip:anonymous@anonymous.invalid     [should; source TS 24.607 4.5.2.1]
          Privacy: (caller-privacy)                     [derived; source TS 24.607 4.5.2.1]
        why: From names nobody. The network still learns who calls, and Privacy tells it to keep that from the callee.
  - include: A.7                    # the user hangs up: BYE, 200
    as: 13
errata:
  gruu:
    remark: true
    printed: A.2.1 has the public GRUU in Contact
    run: the temporary GRUU is taken too
    reason: The public GRUU holds the user's identity, so TS 24.229 5.1.2A.1.1 prefers the temporary one under privacy.

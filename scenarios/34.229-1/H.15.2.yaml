title: Originating identification restriction, signalling, fixed broadband
group: services
source: TS 34.229-1 H.15.2
# Only the title was read. The purpose and the checks follow TS 34.229-5 8.3, the steps C.21c, and their numbers are ours.
basis: {steps: derived, contents: derived}
purposes:
  TP1: When its user withholds the identity, the UE's INVITE is from Anonymous and asks for privacy.
preamble: [C.2b]
steps:
  - user: privacy on
    why: The service is in temporary mode, and the user withholds the identity.
  - include: C.21c                  # the user dials: INVITE, 100, 180, PRACK, 200, 200, ACK
    except:
      - step: 2
        purpose: TP1
        headers: |
          From name: Anonymous                          [derived; source TS 34.229-5 8.3]
          From URI: sip:anonymous@anonymous.invalid     [should; derived; source TS 24.607 4.5.2.1]
          Privacy: (caller-privacy)                     [derived; source TS 24.607 4.5.2.1]
        why: From names nobody. The network still learns who calls, and Privacy tells it to keep that from the callee.
  - include: C.32                   # the user hangs up: BYE, 200
    as: 9

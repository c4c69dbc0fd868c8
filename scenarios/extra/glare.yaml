title: Glare, both ends hold at once
group: hold
source: RFC 3261 14.1
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: The call is active, with speech flowing both ways.
  - user: hold
    why: The user puts the call on hold.
  - include: C.8
    steps: 1
  - include: C.9
    steps: 1
    as: 2
    except:
      - {step: 1, why: The far end holds at the same moment. The two requests cross.}
  - step: 3
    ue: 491
    why: The phone has an offer of its own open, so it cannot take another.
  - step: 4
    ss: ACK
    why: ACK ends the far end's transaction.
  - step: 5
    ss: 491
    why: The far end refuses for the same reason. The call is as it was.
  - step: 6
    ue: ACK
    if: step 1 INVITE
    why: The phone acknowledges the refusal of its re-INVITE.
  - include: C.8
    steps: 1-
    as: 7
    except:
      - step: 1
        not-before: 2100ms
        # Whether the refused offer used up a version is left to the general rules.
        sdp: o=(any)
        why: The phone chose the Call-ID, so it waits longer than the far end would, between 2.1 and 4 seconds.

title: MO call that is forwarded unconditionally, over 5GS
group: services
source: TS 34.229-5 8.8
# The purpose was read. The steps follow from it, and their numbers are ours, as are the contents of the 181.
basis: {steps: derived, contents: derived}
purposes:
  TP1: After a 181, the UE goes on to set the call up with the user that it was forwarded to.
preamble: [A.2]
steps:
  - include: A.4.1
    steps: -2                       # the user dials: INVITE, 100
  - step: 3
    ss: 181
    headers: |
      Record-Route: <sip:pcscf.other.com;lr>, <sip:scscf.other.com;lr>, <sip:orig@scscf.3gpp.org;lr>, <sip:(pcscf);lr>
      Contact: <(ss-contact)>
      History-Info: <(callee)>;index=1, <sip:forwarded@3gpp.org;cause=302>;index=1.1;mp=1    [source RFC 7044, RFC 4458]
    why: The callee forwards every call, and the caller is told so. Cause 302 stands for unconditional forwarding.
  - include: A.4.1
    steps: 3-12                     # 183, PRACK, 200, UPDATE, 200, 180, PRACK, 200, 200, ACK
    as: 4
    except:
      - {step: 4, purpose: TP1}     # PRACK
      - {step: 6, purpose: TP1}     # UPDATE
      - {step: 9, purpose: TP1}     # PRACK
      - {step: 12, purpose: TP1}    # ACK
  - include: A.7                    # the user hangs up: BYE, 200
    as: 14

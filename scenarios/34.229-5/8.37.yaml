title: Communication waiting, and the call is answered, over 5GS
group: services
source: TS 34.229-5 8.37
# The purposes were read. The steps follow from them, and their numbers are ours.
basis: {steps: derived, contents: derived}
config:
  ue: {call-waiting: true}
purposes:
  TP1: During a call the UE rings for a second one, and tells its caller that it waits.
  TP2: The UE releases the first call when its user hangs up.
  TP3: The UE answers the waiting call when its user accepts it.
preamble: [A.2, A.4.1]
steps:
  - watch: 4.5s
    why: Call A is active.
  - include: A.5.1
    call: B
    steps: 1-10                     # INVITE, (100), 183, PRACK, 200, UPDATE, 200, 180, (PRACK, 200)
    except:
      - step: 8                     # 180
        purpose: TP1
        headers: |
          Alert-Info: <urn:alert:service:call-waiting>    [source TS 24.615 4.5.5.3.2]
        why: The phone rings although it is in a call, and lets the caller know.
  - user: hang-up
    call: A
    why: The user ends the first call.
  - step: 11
    ue: BYE
    call: A
    purpose: TP2
    why: BYE releases the first call, while the second goes on ringing.
  - step: 12
    ss: 200
    why: The network confirms.
  - user: accept
    call: B
    why: The user takes the waiting call.
  - step: 13
    ue: 200
    to: 1
    purpose: TP3
    why: The waiting call is answered.
  - step: 14
    ss: ACK
    why: ACK completes the call.
  - watch: rtcp
    why: Speech now flows in call B.
errata:
  indication:
    remark: true
    printed: the quoted requirement is about an INVITE with the network's indication of a waiting call
    run: a plain INVITE
    reason: Whether the SS sends that indication was not read, and GSMA IR.92 2.3.4 asks only for the service in the terminal.

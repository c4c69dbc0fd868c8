title: A waiting call is taken, and the two calls are swapped
group: services
source: GSMA IR.92 2.3.4
config:
  ue: {call-waiting: true}
preamble: [C.2, C.21]
steps:
  - watch: 4.5s
    why: Call A is active.
  - include: C.11
    call: B
    steps: 1, 3-11                  # INVITE, (100), 183, PRACK, 200, UPDATE, 200, 180, (PRACK, 200)
    as: 1
    except:
      - step: 9                     # 180
        optional: false
        headers: |
          Alert-Info: <urn:alert:service:call-waiting>    [source TS 24.615 4.5.5.3.2]
  - user: accept
    call: B
    why: The user takes the waiting call, so the phone first holds the other.
  - {include: C.8, steps: 1-4, as: 11, call: A}    # hold: re-INVITE or UPDATE, (100), 200, (ACK)
  - step: 15
    ue: 200
    to: 1
    why: Now the waiting call is answered.
  - step: 16
    ss: ACK
    why: ACK completes the call.
  - watch: rtcp
    why: Call B has the speech. Call A has no RTP, and keeps its RTCP.
  - user: swap
    why: The user goes back to the first call.
  - {include: C.8, steps: 1-4, as: 17, call: B}                    # hold
  - {include: C.8, steps: 1-4, as: 21, call: A, with: [resume]}    # resume
  - watch: rtcp
    why: Now it is the other way round.

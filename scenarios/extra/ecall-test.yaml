title: A test eCall
group: emergency
source: TS 23.167 annex N
# The test URI of the USIM is ue.callee.
config:
  ue: {ecall: true}
purposes:
  TP1: The UE calls the test URI under its ordinary registration.
  TP2: The INVITE carries an MSD that is marked as a test.
  TP3: The UE sends a new MSD when it is asked to.
preamble: [C.2]
steps:
  - step: 1
    user: ecall test
    why: A workshop tries the vehicle's eCall. That is no emergency, so there is no emergency registration.
  - step: 2
    ue: INVITE
    default: A.2.1
    conditions: [A20, A25]
    headers: |
      Body application/EmergencyCallData.eCall.MSD: (msd-of-test)  [source EN 15722]
    sdp-as: C.47 1
    purpose: [TP1, TP2]
    why: The call takes the ordinary route to a test centre, and has the MSD of a real eCall but for one bit.
  - step: 3
    ss: 200
    default: A.3.1
    conditions: [A12, A13]
    sdp-as: C.47 2
    why: The test centre answers, and a control block confirms the MSD.
  - step: 4
    ue: ACK
    default: A.2.7
    why: ACK completes the call.
  - watch: rtcp
    why: Speech flows, and the SS makes sure that no RTCP does.
  - include: C.47
    steps: 4-7                      # INFO that asks for an MSD, 200, INFO with the MSD, 200
    as: 5
    except:
      - {step: 6, purpose: TP3}

title: MT speech call, AMR with a mode set
group: codec
source: TS 34.229-1 16.2
# Only the opening of the clause was read. The steps are those of 12.13a.
# The step numbers, the split into two purposes and the mode set are ours.
basis: {steps: derived, contents: derived}
config:
  ue:
    preconditions: true
    choices: {answer-in: 183}
purposes:
  TP1: The UE accepts AMR with only some of its modes, and keeps the offered mode set.
  TP2: The UE completes the call.
preamble: [C.2]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    headers: {Supported: precondition}
    sdp: |
      v=0
      o=- 1111111111 1111111111 IN (addrtype) (ss-address)
      s=-
      c=IN (addrtype) (ss-address)
      b=AS:37
      t=0 0
      m=audio (port) RTP/AVP 97 98
      b=AS:37
      b=RS:0
      b=RR:2000
      a=rtpmap:97 AMR/8000/1
      a=fmtp:97 mode-set=0,2,4,7; mode-change-capability=2; max-red=220
      a=rtpmap:98 telephone-event/8000
      a=fmtp:98 0-15
      a=ptime:20
      a=maxptime:240
      a=curr:qos local sendrecv
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos optional remote sendrecv
    why: A call comes in, offering four of the eight modes of AMR. The caller's resources are ready.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 3
    ue: 183
    default: A.2.3
    purpose: TP1
    headers: |
      Reason-Phrase: (unchecked)
      Require: precondition
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) AMR/8000
      a=fmtp:(pt) mode-set=0,2,4,7   [source RFC 4867 8.3.1]
      a=curr:qos local (none|sendrecv)
      a=curr:qos remote sendrecv
      a=des:qos mandatory local sendrecv
      a=des:qos mandatory remote sendrecv
    why: An answer must repeat the mode set unchanged. It then binds the speech in both directions.
  # PRACK, 200, 180; accept; 200, ACK; watch; BYE, 200
  - include: C.11
    steps: 5-6, 9-15
    as: 4
    except:
      - {step: 6, purpose: TP2}
      - {step: 9, why: "The phone's bearer is up, so it may ring."}
      - {step: 12, purpose: TP2}

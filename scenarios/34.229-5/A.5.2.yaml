title: MT voice call without preconditions over 5GS
group: mt-call
source: TS 34.229-5 A.5.2
# The steps follow the purposes of 7.7. The offer is that of A.5.1, as far as that was read.
# The table of the answer was not seen. Only the GSMA profile is known to ask for its mode-set, so that row warns.
basis: {steps: derived, contents: derived}
config:
  ue:
    preconditions: false
    choices: {answer-in: 183, send-180: true, eager-ringing: false}
preamble: [A.2]
steps:
  - step: 1
    ss: INVITE
    default: A.2.9
    basis: read
    source: TS 34.229-5 A.5.1
    sdp: |
      v=0
      o=- 1111111111 1111111111 IN (addrtype) (ss-address)
      s=-
      c=IN (addrtype) (ss-address)
      b=AS:65
      t=0 0
      m=audio (port) RTP/AVP 96 97 98 99 100 102
      b=AS:65
      b=RS:0
      b=RR:2000
      a=rtpmap:96 EVS/16000/1
      a=fmtp:96 br=13.2; bw=swb; max-red=220
      a=rtpmap:102 EVS/16000/1
      a=fmtp:102 br=5.9-13.2; bw=nb-swb; max-red=220
      a=rtpmap:97 AMR-WB/16000/1                         [unverified]
      a=fmtp:97 mode-change-capability=2; max-red=220    [unverified]
      a=rtpmap:98 telephone-event/16000                  [unverified]
      a=fmtp:98 0-15                                     [unverified]
      a=rtpmap:99 AMR/8000/1                             [unverified]
      a=fmtp:99 mode-change-capability=2; max-red=220    [unverified]
      a=rtpmap:100 telephone-event/8000                  [unverified]
      a=fmtp:100 0-15                                    [unverified]
      a=ptime:20                                         [unverified]
      a=maxptime:240                                     [unverified]
    why: A call comes in. The order of the m= line says that the caller prefers super-wideband EVS at 13.2 kbit/s.
  - step: 2
    ue: 100
    optional: true
    why: The phone may say that it has the INVITE.
  - step: 3
    ue: 183
    default: A.2.3
    sdp: |
      v=0
      o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)
      s=(session name)
      c=IN (addrtype) (ue-address)
      b=AS:(bandwidth)                                   [source TS 26.114 6.2.5.1]
      t=0 0
      m=audio (port) RTP/AVP (fmt)
      b=AS:(bandwidth)
      b=RS:(bandwidth)
      b=RR:(bandwidth)
      a=rtpmap:(pt) EVS/16000
      a=fmtp:(pt) br=13.2; bw=swb                        [source GSMA IR.92 2.4.3.3]
      a=fmtp:(pt) mode-set=0,1,2                         [should; source GSMA IR.92 2.4.3.3]
    why: Whichever EVS configuration a phone prefers, it must take this one as it is offered.
  - include: 34.229-1/C.11
    steps: 5-6, 9-13
    as: 4
    except:
      - {step: 5, why: PRACK acknowledges the reliable 183.}
      - {step: 9, optional: false, why: "The 183 is acknowledged and there is nothing else to wait for, so the phone rings."}

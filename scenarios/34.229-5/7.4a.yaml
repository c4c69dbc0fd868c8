title: MO voice call with preconditions, default EVS configuration, over 5GS
group: mo-call
source: TS 34.229-5 7.4a
# The purposes were read. The steps follow from them, and their numbers are ours.
# That the default configuration is A2 is from memory, so another only warns.
basis: {steps: derived, contents: derived}
config:
  ue: {evs: A2}
purposes:
  TP1: The UE's INVITE has preconditions, and offers the default EVS configuration.
  TP2: The UE acknowledges the 183 with PRACK.
  TP3: Once its resources are there, the UE says so in an UPDATE.
  TP4: The UE acknowledges the reliable 180 with PRACK.
  TP5: The UE acknowledges the 200 OK with ACK.
preamble: [A.2]
steps:
  - include: A.4.1
    except:
      - step: 1                     # INVITE, which gets 100 and 183
        purpose: TP1
        sdp: |
          m=audio
          a=rtpmap:(pt) EVS/16000
          a=fmtp:(pt) (evs-configuration)            [source GSMA NG.114 3.2.2.3]
          a=fmtp:(pt) max-red=(number)
          a=fmtp:(pt) br=5.9-24.4; bw=nb-swb         [unverified; source GSMA NG.114 C.3]
      - {step: 4, purpose: TP2}     # PRACK
      - {step: 6, purpose: TP3}     # UPDATE; then the far end rings
      - {step: 9, purpose: TP4}     # PRACK; then the far end picks up
      - {step: 12, purpose: TP5}    # ACK
  - watch: rtcp
    why: The SS listens for long enough to judge both RTP and RTCP.

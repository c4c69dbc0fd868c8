title: Creating a video conference over 5GS
group: conference
source: TS 34.229-5 A.25
# The steps were read, and the tables in part. Steps 1 to 7 take the rest from A.15.1.
basis: {steps: read, contents: derived}
preamble: [A.2]
steps:
  - user: conference-video
    why: The user asks for a conference with video.
  - include: A.15.1
    steps: 1-7                      # INVITE, 100, 183, PRACK, 200, UPDATE, 200
    except:
      - {step: 1, why: The phone calls the conference factory as it would call anybody.}
      - step: 3
        headers: {Contact URI: "sip:temporary@conf-factory.(domain)"}
        why: The factory picks its codecs. The conference does not exist yet, so its Contact is a temporary one.
      - {step: 6, if: not step 4 sdp}
  - include: 34.229-1/C.10
    steps: 8-                       # 200 with the conference's URI, ACK, (SUBSCRIBE, 200, NOTIFY, 200)
errata:
  factory:
    remark: true
    step: 1
    printed: no dot between conf-factory and the home domain, here and in A.27
    run: the dot
    reason: TS 23.003 13.10 has it, and so has TS 34.229-1 15.17.

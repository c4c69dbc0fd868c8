title: MT speech call with EVS
group: mt-call
source: TS 34.229-1 C.45
# The SDP was not read. The offer is that of the procedure for 5GS. The UPDATE keeps the br and bw of the 183, as read,
# so the clause seems to leave the EVS configuration to the UE.
basis: {steps: read, contents: derived}
preamble: [C.2]
steps:
  - include: C.11
    except:
      - step: 1
        sdp-as: 34.229-5/A.5.2 1
        why: A call comes in, offering EVS first. The caller has no bearer yet, and says that it must have one.
      - step: 4
        sdp-as: 34.229-5/A.5.2 3
        sdp: |
          m=audio
          a=rtpmap:(pt) EVS/16000
          a=fmtp:(pt) br=(unchecked); bw=(unchecked); mode-set=(unchecked)
        why: The phone picks EVS without ringing, and asks to be told when the caller's bearer is up.

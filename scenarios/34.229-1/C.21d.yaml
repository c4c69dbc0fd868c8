title: MO speech call of a category M1 UE
group: mo-call
source: TS 34.229-1 C.21d
# The offer was read. The answer was not: it is that of C.21, with AMR.
#   INVITE, 100, 183, PRACK, 200, (UPDATE, 200), 180, PRACK, 200, 200, ACK
basis: {steps: read, contents: derived}
config:
  ue: {codecs: [AMR]}
preamble: [C.2]
steps:
  - include: C.21
    with: [amr]
    except:
      - step: 2
        basis: read
        sdp-as: C.21c 2
        sdp: |
          m=audio
          a=rtpmap:(pt) AMR/8000
          a=fmtp:(pt) mode-set; mode-change-period; mode-change-neighbor; crc; robust-sorting; interleaving  [absent]
          a=rtpmap:(pt) telephone-event/8000
          a=fmtp:(pt)
        why: A low-cost UE need offer only narrowband AMR. It has no bearer yet, and says that it must have one.
      - step: 4
        sdp-as: C.21c 4
        why: The far end picks AMR without ringing, and asks to be told when the UE's bearer is up.

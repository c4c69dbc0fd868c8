title: MO call with early media
purposes:
  TP1: The UE says that it supports P-Early-Media, and renders early media.
preamble: [C.2]
steps:
  - include: C.21
    steps: 1-8
    except:
      - step: 4
        headers: {P-Early-Media: sendonly}
        sdp: |
          m=audio
          b=RS:0
          b=RR:0
      - step: 8
        sdp: |
          m=audio
          b=RS:0
          b=RR:0
  - watch: 3s
    purpose: TP1
  - include: C.21
    steps: 9-13

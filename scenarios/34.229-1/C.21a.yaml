title: MO speech call over WLAN
group: mo-call
source: TS 34.229-1 C.21a
# The SDP was not read. The codecs follow 12.12a. The precondition lines mirror C.11a, and only warn,
# but for the first: the SS rings at once, so the steps leave the UE no time to reserve anything.
basis: {steps: read, contents: derived}
config:
  ue: {preconditions: true}
preamble: [C.2c]
steps:
  - include: C.21c
    except:
      - step: 2
        headers: |
          Supported: precondition                    [read]
        sdp-as: C.21 2
        sdp: |
          m=*
          a=curr:qos local sendrecv
          a=curr:qos remote none                     [unverified]
          a=des:qos mandatory local sendrecv         [unverified]
          a=des:qos optional remote sendrecv         [unverified]
        why: Wi-Fi has no bearer to wait for, so the offer says from the start that the phone's side is ready.
      - step: 4
        basis: unverified
        headers: {Require: precondition}
        sdp-as: C.21f 4
        sdp: |
          m=audio
          a=curr:qos local sendrecv
          a=curr:qos remote (ue-status)
          a=des:qos mandatory local sendrecv
          a=des:qos mandatory remote sendrecv
        why: The far end is ready too, so it rings at once. The 180 carries the answer, and is therefore reliable.

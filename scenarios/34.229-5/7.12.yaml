title: MO voice call, preconditions only at the UE, over 5GS
group: mo-call
source: TS 34.229-5 7.12
# The purposes were read. The steps follow from them.
basis: {steps: derived, contents: derived}
config:
  ue: {preconditions: true}
purposes:
  TP1: The UE's INVITE has preconditions.
  TP2: The UE acknowledges a 183 that has none.
  TP3: The UE acknowledges the 200 OK that follows the 180.
preamble: [A.2]
steps:
  - include: A.4.2
    steps: -5
    except:
      - step: 1
        purpose: TP1
        headers: {Supported: precondition}
        sdp-as: A.4.1 1
        why: The phone offers EVS, and says that it must have a QoS flow first.
      - {step: 3, why: "The far end knows nothing of preconditions, so its answer has none."}
      - step: 4
        purpose: TP2
        headers: |
          Require: precondition              [absent; source TS 24.229 5.1.3.1]
        why: The phone does without preconditions too. It acknowledges the 183, and reports no resources.
      - {step: 5, sdp-if: offer-open, based-on: offer}
  - step: 5A
    ue: UPDATE
    optional: true
    source: TS 24.229 6.1.2
    headers: |
      Require: precondition                  [absent; source TS 24.229 5.1.3.1]
    sdp-if: sdp
    sdp: |
      m=audio (port) RTP/AVP (fmt)
      a=sendrecv
    why: A phone that offered its stream inactive makes it active, once its resources are there.
  - step: 5B
    ss: 200
    sdp-if: offer-open
    based-on: offer
    why: The far end accepts that.
  - include: A.4.2
    steps: 6-8
    except:
      - {step: 8, purpose: TP3}

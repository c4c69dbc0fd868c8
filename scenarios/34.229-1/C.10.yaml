title: Creating a conference
group: conference
source: TS 34.229-1 C.10
# The clause gives steps 2 to 7a as one row, equal to steps 2 to 8 of C.21. Its tables were read in part.
basis: {steps: read, contents: derived}
switches:
  evs: the SS's answer picked EVS rather than AMR-WB
preamble: [C.2]
steps:
  - step: 1
    user: conference
    why: The user asks for a conference.
  - include: C.21
    steps: 2-7                      # INVITE, 100, 183, PRACK, 200, (UPDATE)
    except:
      - {step: 2, why: The phone calls the conference factory as it would call anybody.}
      - step: 4
        headers: {Contact URI: "sip:temporary@conf-factory.(domain)"}
        why: The factory picks its codec. The conference does not exist yet, so its Contact is a temporary one.
  - step: 7a
    ss: 200
    headers: {Require: precondition}
    sdp-as: 6
    why: Every precondition is met.
  - step: 8
    ss: 200
    headers: |
      Contact URI: (conference-uri)
      Contact;isfocus: (present)
    why: Nothing rings. The new Contact is the URI of the conference, and isfocus says so.
  - step: 9
    ue: ACK
    why: The ACK already goes to the new Contact.
  - step: 10
    ue: SUBSCRIBE
    default: A.5.1
    optional: true
    why: The phone may ask to be told who joins and leaves.
  - step: 11
    ss: 200
    default: A.5.2
    why: The subscription is accepted.
  - step: 12
    ss: NOTIFY
    if: step 10
    default: A.5.3
    conditions: [A3]
    why: So far the user is alone in the conference.
  - step: 13
    ue: 200
    why: The phone acknowledges the notification.
  - watch: 4.5s
    wait: 3s
    why: Speech flows between the phone and the focus.
errata:
  conference-info:
    remark: true
    step: 12
    printed: in A.5.3, XML whose root closes before its attributes and whose user never closes, with the UE's SSRC as src-id
    run: well-formed XML, without src-id
    reason: No parser would take the printed form. The SS may have heard no RTP yet, and RFC 4575 makes src-id optional.
  expiry:
    remark: true
    step: 12
    printed: expires=7200 in A.5.3
    run: what the UE asked for, and at most 7200
    reason: A notifier must not lengthen a subscription (RFC 6665 4.2.1.1).

title: USSD started by the user, over 5GS
group: services
source: TS 34.229-5 8.40
# The purposes were read. The steps follow from them, and their numbers are ours, as are the code and the answer.
basis: {steps: derived, contents: derived}
purposes:
  TP1: The UE sends its user's USSD code in an INVITE, beside an SDP offer.
  TP2: The UE acknowledges the 200 OK with ACK.
  TP3: The UE answers the BYE that holds the network's answer with 200 OK.
preamble: [A.2]
steps:
  - user: ussd *135#
    why: The user dials a service code.
  - step: 1
    ue: INVITE
    default: ussd-invite
    purpose: TP1
    sdp: |
      v=0
      m=audio 0 (profile) (fmt)                 [unverified; source GSMA IR.92 D.3]
    why: The code is in the Request-URI and in an XML part. The session needs no media, so the offer has port 0.
  - step: 2
    ss: 100
    why: The network has the INVITE.
  - step: 3
    ss: 200
    headers: {Recv-Info: g.3gpp.ussd}
    sdp: |
      v=0
      o=- 1111111111 1111111111 IN (addrtype) (ss-address)
      s=-
      c=IN (addrtype) (ss-address)
      t=0 0
      m=audio 0 (offered-profile) (fmt)
    why: Nothing rings. The service accepts the session at once, and takes no media.
  - step: 4
    ue: ACK
    purpose: TP2
    why: ACK completes the session.
  - step: 5
    ss: BYE
    body:
      type: application/vnd.3gpp.ussd+xml
      text: |
        <?xml version="1.0" encoding="UTF-8"?>
        <ussd-data>
          <language>en</language>
          <ussd-string>Your credit is 12.50</ussd-string>
        </ussd-data>
    why: The service has nothing to ask, so its answer comes with the release.
  - step: 6
    ue: 200
    purpose: TP3
    why: The phone confirms, and shows the text.
errata:
  accept:
    remark: true
    printed: the example in TS 24.390 A.1 separates the types in Accept with semicolons
    run: commas
    reason: Accept is a list (RFC 3261 20.1).

name: ecall
title: eCall
summary: A vehicle calls for help, and its position travels in the INVITE.
stops:
  - title: An emergency registration comes first
    run: case=34.229-1/C.47
    step: C.20/1
    lines: ["Contact:"]
    text: The `sos` parameter in `Contact` makes this an emergency registration, which stands beside the normal one.
  - title: A call to a service, with two bodies
    step: 1
    lines: ["INVITE", "Call-Info:", "Content-Type:", "Content-ID:"]
    text: >
      The INVITE goes to a service URN, and the network picks the PSAP, the emergency call centre. Beside the SDP is a
      binary part, the Minimum Set of Data (MSD), which `Call-Info` points at.
  - title: Where the vehicle is
    step: 1
    tab: msd
    lines: [Latitude, Longitude, Direction]
    text: >
      The MSD is packed bit by bit in ASN.1 PER. Latitude and longitude take 32 bits each, in milliarcseconds.
      The heading takes 8, in steps of two degrees, and tells the PSAP which side of a motorway to drive to.
  - title: The PSAP confirms the data
    step: 2
    lines: ["b=RS", "b=RR", "<ack"]
    text: >
      An XML control block acknowledges the MSD by its Content-ID. `b=RS:0` and `b=RR:0` turn RTCP off, so the lanes have no ticks.
  - title: The operator asks for fresh data
    step: 4
    lines: ["Info-Package:", "<request"]
    text: The request comes in an INFO within the call. Both INFO requests follow RFC 8147, as 3GPP's tables for them were not available.
  - title: A new MSD
    step: 6
    tab: msd
    lines: [Message, Time]
    text: The vehicle sends it in an INFO of its own. The message number is now 2.
  - title: A vehicle that cuts its data short
    run: case=34.229-1/C.47&fault=msd-cut-at-zero
    step: 1
    text: This unit treats the MSD as a C string, which ends at the first zero octet. The PSAP does not learn where the vehicle is.

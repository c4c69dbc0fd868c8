<?xml version="1.0" encoding="UTF-8"?>
<!-- The UE of TS 34.229-5 7.27 up to the answer, written from its test purposes and RFC 4028, with the registration assumed.
     Key: impu. -->
<scenario name="MO call with a session timer, after two 422s">
  <!-- TP1: INVITE -->
  <send retrans="500" start_txn="invite1"><![CDATA[
    INVITE sip:callee@3gpp.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK[pid]try1
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Supported: 100rel, precondition, timer
    Session-Expires: 1800
    P-Access-Network-Info: 3GPP-NR-FDD;utran-cell-id-3gpp=001010000010000000001
    Accept: application/sdp, application/3gpp-ims+xml
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:41
    t=0 0
    m=audio [media_port] RTP/AVP 110 111 113 112 114
    b=AS:41
    b=RS:0
    b=RR:2000
    a=rtpmap:110 EVS/16000
    a=fmtp:110 br=5.9-13.2; bw=nb-swb; max-red=0
    a=rtpmap:111 AMR-WB/16000
    a=fmtp:111 mode-change-capability=2; max-red=0
    a=rtpmap:113 AMR/8000
    a=fmtp:113 mode-change-capability=2; max-red=0
    a=rtpmap:114 telephone-event/8000
    a=fmtp:114 0-15
    a=rtpmap:112 telephone-event/16000
    a=fmtp:112 0-15
    a=ptime:20
    a=maxptime:240
    a=sendrecv
    a=curr:qos local none
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos optional remote sendrecv
  ]]></send>
  <recv response="100" response_txn="invite1"/>
  <recv response="422" response_txn="invite1"><action>
    <ereg search_in="hdr" header="Min-SE:" regexp="1860" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- the ACK for a refusal copies its INVITE -->
  <send ack_txn="invite1"><![CDATA[
    ACK sip:callee@3gpp.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK[pid]try1
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <!-- TP2: INVITE -->
  <send retrans="500" start_txn="invite2"><![CDATA[
    INVITE sip:callee@3gpp.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK[pid]try2
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>
    Call-ID: [call_id]
    CSeq: 2 INVITE
    Contact: <sip:[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Supported: 100rel, precondition, timer
    Session-Expires: 1860
    Min-SE: 1860
    P-Access-Network-Info: 3GPP-NR-FDD;utran-cell-id-3gpp=001010000010000000001
    Accept: application/sdp, application/3gpp-ims+xml
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:41
    t=0 0
    m=audio [media_port] RTP/AVP 110 111 113 112 114
    b=AS:41
    b=RS:0
    b=RR:2000
    a=rtpmap:110 EVS/16000
    a=fmtp:110 br=5.9-13.2; bw=nb-swb; max-red=0
    a=rtpmap:111 AMR-WB/16000
    a=fmtp:111 mode-change-capability=2; max-red=0
    a=rtpmap:113 AMR/8000
    a=fmtp:113 mode-change-capability=2; max-red=0
    a=rtpmap:114 telephone-event/8000
    a=fmtp:114 0-15
    a=rtpmap:112 telephone-event/16000
    a=fmtp:112 0-15
    a=ptime:20
    a=maxptime:240
    a=sendrecv
    a=curr:qos local none
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos optional remote sendrecv
  ]]></send>
  <recv response="100" response_txn="invite2"/>
  <recv response="422" response_txn="invite2"><action>
    <ereg search_in="hdr" header="Min-SE:" regexp="1920" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- the ACK for a refusal copies its INVITE -->
  <send ack_txn="invite2"><![CDATA[
    ACK sip:callee@3gpp.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK[pid]try2
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 ACK
    Content-Length: 0
  ]]></send>
  <!-- TP3: INVITE -->
  <send retrans="500" start_txn="invite3"><![CDATA[
    INVITE sip:callee@3gpp.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK[pid]try3
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>
    Call-ID: [call_id]
    CSeq: 3 INVITE
    Contact: <sip:[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Supported: 100rel, precondition, timer
    Session-Expires: 1920
    Min-SE: 1920
    P-Access-Network-Info: 3GPP-NR-FDD;utran-cell-id-3gpp=001010000010000000001
    Accept: application/sdp, application/3gpp-ims+xml
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:41
    t=0 0
    m=audio [media_port] RTP/AVP 110 111 113 112 114
    b=AS:41
    b=RS:0
    b=RR:2000
    a=rtpmap:110 EVS/16000
    a=fmtp:110 br=5.9-13.2; bw=nb-swb; max-red=0
    a=rtpmap:111 AMR-WB/16000
    a=fmtp:111 mode-change-capability=2; max-red=0
    a=rtpmap:113 AMR/8000
    a=fmtp:113 mode-change-capability=2; max-red=0
    a=rtpmap:114 telephone-event/8000
    a=fmtp:114 0-15
    a=rtpmap:112 telephone-event/16000
    a=fmtp:112 0-15
    a=ptime:20
    a=maxptime:240
    a=sendrecv
    a=curr:qos local none
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos optional remote sendrecv
  ]]></send>
  <recv response="100" response_txn="invite3"/>
  <recv response="183" response_txn="invite3" rrs="true"><action>
    <ereg search_in="hdr" header="RSeq:" regexp="[^ ].*" check_it="true" assign_to="rseq"/>
  </action></recv>
  <!-- TP4: the call is completed -->
  <send retrans="500" start_txn="prack1"><![CDATA[
    PRACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 4 PRACK
    RAck: [$rseq] 3 INVITE
    P-Access-Network-Info: 3GPP-NR-FDD;utran-cell-id-3gpp=001010000010000000001
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="prack1"/>
  <!-- the resources are there -->
  <send retrans="500" start_txn="update"><![CDATA[
    UPDATE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 5 UPDATE
    Contact: <sip:[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Require: precondition
    P-Access-Network-Info: 3GPP-NR-FDD;utran-cell-id-3gpp=001010000010000000001
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 2 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:41
    t=0 0
    m=audio [media_port] RTP/AVP 110 112
    b=AS:41
    b=RS:0
    b=RR:2000
    a=rtpmap:110 EVS/16000
    a=fmtp:110 br=5.9-13.2; bw=nb-swb; max-red=0
    a=rtpmap:112 telephone-event/16000
    a=fmtp:112 0-15
    a=ptime:20
    a=maxptime:240
    a=sendrecv
    a=curr:qos local sendrecv
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos mandatory remote sendrecv
  ]]></send>
  <recv response="200" response_txn="update"/>
  <recv response="180" response_txn="invite3" rrs="true"><action>
    <ereg search_in="hdr" header="RSeq:" regexp="[^ ].*" check_it="true" assign_to="rseq"/>
  </action></recv>
  <!-- PRACK for the 180 -->
  <send retrans="500" start_txn="prack2"><![CDATA[
    PRACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 6 PRACK
    RAck: [$rseq] 3 INVITE
    P-Access-Network-Info: 3GPP-NR-FDD;utran-cell-id-3gpp=001010000010000000001
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="prack2"/>
  <recv response="200" response_txn="invite3"><action>
    <ereg search_in="hdr" header="Session-Expires:" regexp="1920;refresher=uac" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- the answer is acknowledged -->
  <send ack_txn="invite3"><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 3 ACK
    Content-Length: 0
  ]]></send>
  <!-- SIPp does not wait the 960 s for its refresh, and hangs up -->
  <send retrans="500" start_txn="bye"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c[call_number]
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 7 BYE
    P-Access-Network-Info: 3GPP-NR-FDD;utran-cell-id-3gpp=001010000010000000001
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="bye"/>
  <Reference variables="seen"/>
</scenario>

<?xml version="1.0" encoding="UTF-8"?>
<!-- TS 34.229-5 A.4.1, which leaves the call up. It follows C.2c.xml, and goes to the protected port.
     Keys: impu, gruu, verify, access. -->
<scenario name="MO voice call over 5GS">
  <!-- step 1: A.2.1 -->
  <send retrans="500" start_txn="invite"><![CDATA[
    INVITE sip:callee@3gpp.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]c
    To: <sip:callee@3gpp.org>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    P-Access-Network-Info: [access]
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Verify: [verify]
    Contact: <[gruu]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Supported: 100rel, precondition
    Accept: application/sdp, application/3gpp-ims+xml
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
    P-Early-Media: supported
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:49
    t=0 0
    m=audio [media_port] RTP/AVP 110 104 102 105 100
    b=AS:49
    b=RS:0
    b=RR:2000
    a=rtpmap:110 EVS/16000
    a=fmtp:110 br=5.9-24.4; bw=nb-swb; max-red=0
    a=rtpmap:104 AMR-WB/16000
    a=fmtp:104 mode-change-capability=2; max-red=0
    a=rtpmap:102 AMR/8000
    a=fmtp:102 mode-change-capability=2; max-red=0
    a=rtpmap:105 telephone-event/16000
    a=fmtp:105 0-15
    a=rtpmap:100 telephone-event/8000
    a=fmtp:100 0-15
    a=ptime:20
    a=maxptime:240
    a=curr:qos local none
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos optional remote sendrecv
  ]]></send>
  <recv response="100" response_txn="invite" optional="true"/>
  <recv response="183" response_txn="invite" rrs="true"><action>
    <ereg search_in="hdr" header="RSeq:" regexp="[^ ].*" check_it="true" assign_to="rseq"/>
    <ereg search_in="body" regexp="a=conf:qos remote sendrecv" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 4 -->
  <send retrans="500" start_txn="prack"><![CDATA[
    PRACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 PRACK
    P-Access-Network-Info: [access]
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Verify: [verify]
    RAck: [$rseq] 1 INVITE
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="prack"/>
  <!-- step 6 -->
  <send retrans="500" start_txn="update"><![CDATA[
    UPDATE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 3 UPDATE
    P-Access-Network-Info: [access]
    Require: sec-agree, precondition
    Proxy-Require: sec-agree
    Security-Verify: [verify]
    Contact: <[gruu]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 2 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:49
    t=0 0
    m=audio [media_port] RTP/AVP 110
    b=AS:49
    b=RS:0
    b=RR:2000
    a=rtpmap:110 EVS/16000
    a=fmtp:110 br=5.9-24.4; bw=nb-swb; max-red=0
    a=ptime:20
    a=maxptime:240
    a=curr:qos local sendrecv
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos mandatory remote sendrecv
    a=sendrecv
  ]]></send>
  <recv response="200" response_txn="update"/>
  <recv response="180" response_txn="invite"><action>
    <ereg search_in="hdr" header="RSeq:" regexp="[^ ].*" check_it="true" assign_to="rseq"/>
  </action></recv>
  <!-- step 9 -->
  <send retrans="500" start_txn="ringing"><![CDATA[
    PRACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 4 PRACK
    P-Access-Network-Info: [access]
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Verify: [verify]
    RAck: [$rseq] 1 INVITE
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="ringing"/>
  <recv response="200" response_txn="invite"/>
  <!-- step 12 -->
  <send ack_txn="invite"><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c
    To: <sip:callee@3gpp.org>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <Reference variables="seen"/>
</scenario>

<?xml version="1.0" encoding="UTF-8"?>
<!-- TS 34.229-1 C.10 and 15.18. It follows C.2c.xml, and goes to the protected port. Keys: domain, impu, gruu, verify, access.
     SIPp takes every Call-ID that ends in ///[call_id] for the same call. -->
<scenario name="Inviting a user to a conference">
  <!-- step 2 of C.10: A.2.1 -->
  <send retrans="500" start_txn="invite"><![CDATA[
    INVITE sip:mmtel@conf-factory.[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]c
    To: <sip:mmtel@conf-factory.[domain]>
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
    m=audio [media_port] RTP/AVP 104 102 105 100
    b=AS:49
    b=RS:0
    b=RR:2000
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
    <ereg search_in="hdr" header="Contact:" regexp="sip:temporary@conf-factory" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 5 -->
  <send retrans="500" start_txn="prack"><![CDATA[
    PRACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c
    To: <sip:mmtel@conf-factory.[domain]>[peer_tag_param]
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
  <!-- step 7 -->
  <send retrans="500" start_txn="update"><![CDATA[
    UPDATE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c
    To: <sip:mmtel@conf-factory.[domain]>[peer_tag_param]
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
    m=audio [media_port] RTP/AVP 104
    b=AS:49
    b=RS:0
    b=RR:2000
    a=rtpmap:104 AMR-WB/16000
    a=fmtp:104 mode-change-capability=2; max-red=0
    a=ptime:20
    a=maxptime:240
    a=curr:qos local sendrecv
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos mandatory remote sendrecv
    a=sendrecv
  ]]></send>
  <recv response="200" response_txn="update"/>
  <recv response="200" response_txn="invite" rrs="true"><action>
    <ereg search_in="hdr" header="Contact:" regexp="sip:final@conf-factory.*;isfocus" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 9: SIPp's next_url would still be the Contact of the 183 -->
  <send ack_txn="invite"><![CDATA[
    ACK sip:final@conf-factory.[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <[impu]>;tag=[pid]c
    To: <sip:mmtel@conf-factory.[domain]>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <!-- step 10: A.5.1 -->
  <send retrans="500" start_txn="subscribe"><![CDATA[
    SUBSCRIBE sip:final@conf-factory.[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]s
    To: <sip:final@conf-factory.[domain]>
    Call-ID: conference///[call_id]
    CSeq: 1 SUBSCRIBE
    P-Access-Network-Info: [access]
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Verify: [verify]
    Contact: <[gruu]>
    Event: conference
    Expires: 600
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="subscribe"><action>
    <ereg search_in="hdr" header="Expires:" regexp="^ *600$" check_it="true" assign_to="seen"/>
  </action></recv>
  <recv request="NOTIFY"><action>
    <ereg search_in="hdr" header="Event:" regexp="conference" check_it="true" assign_to="seen"/>
    <ereg search_in="hdr" header="Subscription-State:" regexp="active;expires=600$" check_it="true" assign_to="seen"/>
    <ereg search_in="body" regexp="state=.full. version=.0." check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 13 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: [access]
    Content-Length: 0
  ]]></send>
  <!-- step 1 of 15.18 -->
  <send retrans="500" start_txn="refer"><![CDATA[
    REFER sip:invitee@3gpp.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]r
    To: <sip:invitee@3gpp.org>
    Call-ID: refer///[call_id]
    CSeq: 77 REFER
    P-Access-Network-Info: [access]
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Verify: [verify]
    Contact: <[gruu]>
    Refer-To: <sip:final@conf-factory.[domain];method=INVITE>
    Referred-By: <[impu]>
    Content-Length: 0
  ]]></send>
  <recv response="202" response_txn="refer"><action>
    <ereg search_in="hdr" header="Contact:" regexp="sip:" check_it="true" assign_to="seen"/>
  </action></recv>
  <recv request="NOTIFY"><action>
    <ereg search_in="hdr" header="Call-ID:" regexp="refer///" check_it="true" assign_to="seen"/>
    <ereg search_in="hdr" header="Event:" regexp="refer(;id=77)?$" check_it="true" assign_to="seen"/>
    <ereg search_in="body" regexp="SIP/2.0 100 Trying" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 4 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: [access]
    Content-Length: 0
  ]]></send>
  <recv request="NOTIFY"><action>
    <ereg search_in="hdr" header="Subscription-State:" regexp="terminated;reason=noresource$" check_it="true" assign_to="seen"/>
    <ereg search_in="body" regexp="SIP/2.0 200 OK" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 6 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: [access]
    Content-Length: 0
  ]]></send>
  <recv request="NOTIFY"><action>
    <ereg search_in="hdr" header="Call-ID:" regexp="conference///" check_it="true" assign_to="seen"/>
    <ereg search_in="body" regexp="state=.partial. version=.1." check_it="true" assign_to="seen"/>
    <ereg search_in="body" regexp="user entity=.sip:invitee@3gpp.org." check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 8 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: [access]
    Content-Length: 0
  ]]></send>
  <!-- the postamble -->
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: [access]
    Content-Length: 0
  ]]></send>
  <Reference variables="seen"/>
</scenario>

<?xml version="1.0" encoding="UTF-8"?>
<!-- TS 34.229-5 8.38: the waiting call. It follows A.4.1.xml, as SIPp plays one Call-ID of the network in a scenario.
     Keys: gruu, access. -->
<scenario name="A waiting call is cancelled">
  <recv request="INVITE"><action>
    <ereg search_in="hdr" header="Via:" regexp="[^ ].*" check_it="true" assign_to="via"/>
    <ereg search_in="hdr" header="To:" regexp="[^ ].*" check_it="true" assign_to="to"/>
    <ereg search_in="hdr" header="CSeq:" regexp="[^ ].*" check_it="true" assign_to="cseq"/>
    <ereg search_in="hdr" header="Record-Route:" regexp="[^ ].*" check_it="true" assign_to="route"/>
    <ereg search_in="body" regexp="a=rtpmap:([0-9]*) EVS/16000" check_it="true" assign_to="seen,pt"/>
    <ereg search_in="body" regexp="br=[-.0-9]*; bw=[-a-z]*; max-red=[0-9]*" check_it="true" assign_to="evs"/>
  </action></recv>
  <!-- step 3: A.2.3 -->
  <send retrans="500"><![CDATA[
    SIP/2.0 183 Session Progress
    Via: [$via]
    [last_From:]
    To: [$to];tag=[pid]w
    [last_Call-ID:]
    CSeq: [$cseq]
    P-Access-Network-Info: [access]
    Record-Route: [$route]
    Contact: <[gruu]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Require: 100rel, precondition
    RSeq: 7
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:49
    t=0 0
    m=audio [media_port] RTP/AVP [$pt]
    b=AS:49
    b=RS:0
    b=RR:2000
    a=rtpmap:[$pt] EVS/16000
    a=fmtp:[$pt] [$evs]; mode-set=0,1,2
    a=ptime:20
    a=maxptime:240
    a=curr:qos local sendrecv
    a=curr:qos remote none
    a=des:qos mandatory local sendrecv
    a=des:qos mandatory remote sendrecv
    a=conf:qos remote sendrecv
  ]]></send>
  <recv request="PRACK"/>
  <!-- step 5 -->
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
  <recv request="UPDATE"><action>
    <ereg search_in="body" regexp="a=curr:qos local sendrecv" check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 7 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: [access]
    Contact: <[gruu]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Require: precondition
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=ue 2000 2 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    b=AS:49
    t=0 0
    m=audio [media_port] RTP/AVP [$pt]
    b=AS:49
    b=RS:0
    b=RR:2000
    a=rtpmap:[$pt] EVS/16000
    a=fmtp:[$pt] [$evs]; mode-set=0,1,2
    a=ptime:20
    a=maxptime:240
    a=curr:qos local sendrecv
    a=curr:qos remote sendrecv
    a=des:qos mandatory local sendrecv
    a=des:qos mandatory remote sendrecv
    a=sendrecv
  ]]></send>
  <!-- step 8: A.2.6 -->
  <send><![CDATA[
    SIP/2.0 180 Ringing
    Via: [$via]
    [last_From:]
    To: [$to];tag=[pid]w
    [last_Call-ID:]
    CSeq: [$cseq]
    P-Access-Network-Info: [access]
    Record-Route: [$route]
    Contact: <[gruu]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio;video
    Alert-Info: <urn:alert:service:call-waiting>
    Content-Length: 0
  ]]></send>
  <recv request="CANCEL"/>
  <!-- step 12 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]w
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: [access]
    Content-Length: 0
  ]]></send>
  <!-- step 13 -->
  <send retrans="500"><![CDATA[
    SIP/2.0 487 Request Terminated
    Via: [$via]
    [last_From:]
    To: [$to];tag=[pid]w
    [last_Call-ID:]
    CSeq: [$cseq]
    P-Access-Network-Info: [access]
    Content-Length: 0
  ]]></send>
  <recv request="ACK"/>
  <Reference variables="seen"/>
</scenario>

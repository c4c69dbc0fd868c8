<?xml version="1.0" encoding="UTF-8"?>
<!-- TS 34.229-1 C.2c with the default messages of A.1. SIPp has one port, which stands for both protected ones.
     It reads K and OP as text, so they are 16 printable characters. Keys: domain, impu, impi.
     Logs the protected port, the Security-Server and the GRUU for the scenario of the call. -->
<scenario name="Registration with IMS AKA over WLAN">
  <!-- step 2: A.1.1 with A1 -->
  <send retrans="500"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[impu]>;tag=[pid]r
    To: <[impu]>
    Call-ID: register///[call_id]
    CSeq: 1 REGISTER
    Contact: <sip:[local_ip]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";video;+sip.instance="<urn:gsma:imei:00101000-000200-0>"
    Expires: 600000
    Supported: path, gruu
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=null;spi-c=1001;spi-s=1002;port-c=[local_port];port-s=[local_port]
    Authorization: Digest username="[impi]",realm="[domain]",uri="sip:[domain]",nonce="",response=""
    Content-Length: 0
  ]]></send>
  <recv response="401" auth="true"><action>
    <ereg search_in="hdr" header="Security-Server:" regexp="[^ ].*" check_it="true" assign_to="server"/>
    <ereg search_in="hdr" header="Security-Server:" regexp="port-s=([0-9]*)" check_it="true" assign_to="seen,port"/>
  </action></recv>
  <nop><action><setdest host="[remote_ip]" port="[$port]" protocol="udp"/></action></nop>
  <!-- step 4: A.1.1 with A2 -->
  <send retrans="500"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[impu]>;tag=[pid]r
    To: <[impu]>
    Call-ID: register///[call_id]
    CSeq: 2 REGISTER
    Contact: <sip:[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";video;+sip.instance="<urn:gsma:imei:00101000-000200-0>"
    Expires: 600000
    Supported: path, gruu
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=null;spi-c=1001;spi-s=1002;port-c=[local_port];port-s=[local_port]
    Security-Verify: [$server]
    [authentication aka_K=SIPp-K-is-a-text aka_OP=and-so-is-its-OP aka_AMF=0x8000]
    P-Access-Network-Info: IEEE-802.11n;i-wlan-node-id=020000000001
    Content-Length: 0
  ]]></send>
  <!-- step 5 -->
  <recv response="200"><action>
    <ereg search_in="hdr" header="Contact:" regexp="pub-gruu=.(sip:[^;]*;gr=[0-9A-Za-z]*)" check_it="true" assign_to="seen,gruu"/>
    <ereg search_in="hdr" header="Service-Route:" regexp="sip:scscf.3gpp.org;lr" check_it="true" assign_to="seen"/>
    <log message="port [$port]"/>
    <log message="verify [$server]"/>
    <log message="gruu [$gruu]"/>
  </action></recv>
  <!-- step 6: A.1.4 -->
  <send retrans="500"><![CDATA[
    SUBSCRIBE [impu] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[$port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]s
    To: <[impu]>
    Call-ID: subscribe///[call_id]
    CSeq: 1 SUBSCRIBE
    Contact: <[$gruu]>
    Event: reg
    Expires: 600000
    P-Access-Network-Info: IEEE-802.11n;i-wlan-node-id=020000000001
    Require: sec-agree
    Proxy-Require: sec-agree
    Security-Verify: [$server]
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <recv request="NOTIFY"><action>
    <ereg search_in="hdr" header="Subscription-State:" regexp="active" check_it="true" assign_to="seen"/>
    <ereg search_in="body" regexp="state=.full." check_it="true" assign_to="seen"/>
  </action></recv>
  <!-- step 9 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: IEEE-802.11n;i-wlan-node-id=020000000001
    Content-Length: 0
  ]]></send>
  <Reference variables="seen"/>
</scenario>

<?xml version="1.0" encoding="UTF-8"?>
<!-- TS 34.229-1 C.2b for many UEs at once. Keys: domain, impu.
     The UEs share a subscriber and a port, and each has its own Contact and GRUU. Transactions are named, as in the call that follows. -->
<scenario name="Registration with SIP Digest">
  <!-- step 2: A.1.1 with A14 -->
  <send retrans="500" start_txn="first"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[impu]>;tag=[pid]r
    To: <[impu]>
    Call-ID: register///[call_id]
    CSeq: 1 REGISTER
    Contact: <sip:ue[call_number]@[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";video;+sip.instance="<urn:gsma:imei:00101000-000200-0>"
    Expires: 600000
    Supported: path, gruu
    Content-Length: 0
  ]]></send>
  <recv response="401" response_txn="first" auth="true"/>
  <!-- step 4: A.1.1 with A15 -->
  <send retrans="500" start_txn="second"><![CDATA[
    REGISTER sip:[domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[impu]>;tag=[pid]r
    To: <[impu]>
    Call-ID: register///[call_id]
    CSeq: 2 REGISTER
    Contact: <sip:ue[call_number]@[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";video;+sip.instance="<urn:gsma:imei:00101000-000200-0>"
    Expires: 600000
    Supported: path, gruu
    [authentication]
    P-Access-Network-Info: ADSL;dsl-location="line 1"
    Content-Length: 0
  ]]></send>
  <!-- step 5 -->
  <recv response="200" response_txn="second"><action>
    <ereg search_in="hdr" header="Contact:" regexp="pub-gruu=.(sip:[^;]*;gr=[0-9A-Za-z]*)" check_it="true" assign_to="seen,gruu"/>
  </action></recv>
  <!-- step 6: A.1.4 -->
  <send retrans="500" start_txn="subscribe"><![CDATA[
    SUBSCRIBE [impu] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    Route: <sip:[remote_ip]:[remote_port];lr>, <sip:scscf.3gpp.org;lr>
    From: <[impu]>;tag=[pid]s
    To: <[impu]>
    Call-ID: subscribe///[call_id]
    CSeq: 1 SUBSCRIBE
    Contact: <[$gruu]>
    Event: reg
    Expires: 600000
    P-Access-Network-Info: ADSL;dsl-location="line 1"
    Content-Length: 0
  ]]></send>
  <recv response="200" response_txn="subscribe"/>
  <recv request="NOTIFY"/>
  <!-- step 9 -->
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    P-Access-Network-Info: ADSL;dsl-location="line 1"
    Content-Length: 0
  ]]></send>
</scenario>

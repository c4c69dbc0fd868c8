<?xml version="1.0" encoding="UTF-8"?>
<!-- The network's side of TS 34.229-1 C.2b: the messages of "imsloop ss", and no check of the UE's, not even of its digest.
     Keys: domain, impu. -->
<scenario name="Registration with SIP Digest, as the SS">
  <recv request="REGISTER"/>
  <send><![CDATA[
    SIP/2.0 401 Unauthorized
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]r[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    WWW-Authenticate: Digest realm="[domain]",nonce="[pid]n[call_number]",opaque="op[call_number]",qop="auth",algorithm=MD5
    Content-Length: 0
  ]]></send>
  <recv request="REGISTER"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]r[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Contact:];expires=600000;pub-gruu="[impu];gr=g[call_number]";temp-gruu="sip:tgruu.g[call_number]@[domain];gr"
    P-Associated-URI: <[impu]>, <tel:+12025550100>
    Service-Route: <sip:scscf.3gpp.org;lr>
    Path: <sip:[local_ip]:[local_port];lr>
    Content-Length: 0
  ]]></send>
  <recv request="SUBSCRIBE"><action>
    <ereg search_in="hdr" header="From:" regexp=".*" assign_to="subscriber"/>
  </action></recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]n[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Record-Route: <sip:[local_ip]:[local_port];lr>
    Contact: <sip:scscf.3gpp.org>
    Expires: 600000
    Content-Length: 0
  ]]></send>
  <send retrans="500"><![CDATA[
    NOTIFY sip:ue[call_number]@[remote_ip]:[remote_port] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch], SIP/2.0/UDP scscf.3gpp.org;branch=[branch]s
    From: <[impu]>;tag=[pid]n[call_number]
    To:[$subscriber]
    [last_Call-ID:]
    CSeq: 1 NOTIFY
    Max-Forwards: 69
    Record-Route: <sip:[local_ip]:[local_port];lr>
    Contact: <sip:scscf.3gpp.org>
    Event: reg
    Subscription-State: active;expires=600000
    Content-Type: application/reginfo+xml
    Content-Length: [len]

    <?xml version="1.0" encoding="UTF-8"?>
    <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" xmlns:gr="urn:ietf:params:xml:ns:gruuinfo" version="0" state="full">
    <registration aor="[impu]" id="a100" state="active">
    <contact id="980" state="active" event="registered" callid="register///[call_id]" cseq="2">
    <uri>sip:ue[call_number]@[remote_ip]:[remote_port]</uri>
    <unknown-param name="+sip.instance">"&lt;urn:gsma:imei:00101000-000200-0&gt;"</unknown-param>
    <gr:pub-gruu uri="[impu];gr=g[call_number]"/>
    <gr:temp-gruu uri="sip:tgruu.g[call_number]@[domain];gr" first-cseq="2"/>
    </contact>
    </registration>
    <registration aor="tel:+12025550100" id="a101" state="active">
    <contact id="981" state="active" event="created">
    <uri>sip:ue[call_number]@[remote_ip]:[remote_port]</uri>
    <unknown-param name="+sip.instance">"&lt;urn:gsma:imei:00101000-000200-0&gt;"</unknown-param>
    <gr:pub-gruu uri="[impu];gr=g[call_number]"/>
    <gr:temp-gruu uri="sip:tgruu.g[call_number]@[domain];gr" first-cseq="2"/>
    </contact>
    </registration>
    </reginfo>
  ]]></send>
  <recv response="200"/>
</scenario>

<?xml version="1.0" encoding="UTF-8"?>
<!-- The release of a call that an earlier scenario has left up. Key: access. -->
<scenario name="Release by the network">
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
</scenario>

title: Rows of every kind, which the built-in cases do not all have
config: {ue: {preconditions: false}}
preamble: [C.2]
steps:
  - user: dial-video
  - ue: INVITE
    headers: |
      Request-URI: sip:(any)
      Request-URI;user: (absent)
      Request-URI host: 3gpp.org
      From name: (absent)
      To port: (absent)
      Contact;expires: (0..5) [optional]
      Via;received: (absent)
      Route;foo: (absent)
      Allow: INVITE, BYE
      Allow: FOO [absent; extension]
      Accept-Contact: *;video
      Supported: (100rel|foo) [extension]
      Privacy: id [optional]
      P-Asserted-Identity URI: (impu) [optional]
      P-Asserted-Identity host: (domain) [optional]
      Session-Expires;refresher: (uac|uas) [optional]
      Min-SE: (90..) [optional]
      CSeq: (number) INVITE
      CSeq number: (0..100000)
      Max-Forwards: 70
      Content-Length: (1..)
      Call-ID: (present)
      From: (present)
      Via: (present)
      Authorization;auts: (absent)
      Body application/sdp: (any)H264(any)
      Body text/plain: (absent)
      Body application/sdp Content-ID: (absent)
      P-Access-Network-Info;utran-cell-id-3gpp: (present)
      P-Access-Network-Info: 3GPP-E-UTRAN-(FDD|TDD)
      X-Foo;bar: 1 [optional; extension]
      To: <(callee)>
    sdp: |
      i=(any) [absent]
      a=sendrecv
      a=tool:(any) [absent]
      m=application [absent]
      m=audio (1024..65535) RTP/AVP (fmt)
      c=IN (addrtype) (ue-address)
      a=inactive [absent]
      a=rtpmap:(pt) PCMU/8000 [absent]
      a=rtpmap:(96..127) AMR/8000/1
      a=fmtp:(pt) mode-set=(absent); crc=0 [optional]
      a=rtpmap:(pt) telephone-event/8000
      a=fmtp:(pt) 0-15
      a=crypto:(any) [absent]
      a=maxptime:(20..240)
      a=rtcp:(port) [optional]
      m=video (port) (profile) (fmt)
      a=rtcp-fb:* nack
      a=rtcp-fb:(any) ccm fir
      a=rtcp-fb:* foo [absent; extension]
      b=AS:(100..2000)
      a=rtpmap:(pt) H264/(number)
      a=fmtp:(pt) profile-level-id=42(any);packetization-mode=(0|1)
  - ss: 486
  - ue: ACK

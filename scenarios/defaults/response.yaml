title: rows that every response has
source: TS 34.229-1 Annex A
basis: read
# The SS echoes Via, From, To, Call-ID and CSeq before any row is applied.
ue: |
  Reason-Phrase: (usual-phrase)
  Via: (echo)
  From: (echo)
  To URI: (echo)
  To;tag: (present)                  [if not trying]
  To;tag: (echo)                     [if in-dialog]
  Call-ID: (echo)
  CSeq: (echo)
  Content-Length: (body-length)      [optional; if udp]
  P-Access-Network-Info access-type: 3GPP-NR(any)  [if nr and has P-Access-Network-Info; derived; source TS 24.229 7.2A.4]
  P-Access-Network-Info access-type: IEEE-802.11(any)  [if wlan and has P-Access-Network-Info; derived; source TS 24.229 7.2A.4]
ss: |
  To;tag: (ss-tag)                   [if not trying and not in-dialog]

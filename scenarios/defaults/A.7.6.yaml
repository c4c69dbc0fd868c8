title: MESSAGE that acknowledges a status report
message: MESSAGE
only-if-named: true
# The table was not read. The rows are those of A.7.2.
source: TS 24.341 5.3.2.4
basis: derived
uses: [every-request, sec-agree, sms-from-ue]
ue: |
  Request-URI: (sms-gateway)
  To URI: (sms-gateway)
  In-Reply-To: (sms-call-id)
  Body application/vnd.3gpp.sms: (sms-ack)

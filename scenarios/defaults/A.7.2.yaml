title: MESSAGE that acknowledges an SMS
message: MESSAGE
only-if-named: true
# The table was not read. The rows follow the procedure that it tests.
source: TS 24.341 5.3.2.4
basis: derived
uses: [every-request, sec-agree, sms-from-ue]
ue: |
  Request-URI: (sms-gateway)
  To URI: (sms-gateway)
  In-Reply-To: (sms-call-id)
  Body application/vnd.3gpp.sms: (sms-ack)

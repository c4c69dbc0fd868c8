title: MESSAGE that submits an SMS
message: MESSAGE
only-if-named: true
# The table was not read. The rows follow the procedure that it tests.
source: TS 24.341 5.3.1.2
basis: derived
uses: [every-request, sec-agree, sms-from-ue]
ue: |
  Request-URI: (smsc-psi)
  To URI: (smsc-psi)
  Body application/vnd.3gpp.sms: (sms-submit)

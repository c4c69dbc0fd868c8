title: MESSAGE that delivers an SMS
message: MESSAGE
only-if-named: true
basis: read
uses: [sms-to-ue]
ss: |
  Body application/vnd.3gpp.sms: (sms-deliver)

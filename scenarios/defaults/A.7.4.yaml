title: MESSAGE with the report on a submitted SMS
message: MESSAGE
only-if-named: true
# The table was not read. The rows are derived from A.7.1, and from a guide to TS 24.341.
basis: derived
uses: [sms-to-ue]
ss: |
  In-Reply-To: (sms-call-id)
  Request-Disposition: fork
  Body application/vnd.3gpp.sms: (sms-submit-report)

title: MESSAGE with a status report
message: MESSAGE
only-if-named: true
# The table was not read. The rows are those of A.7.1.
basis: derived
uses: [sms-to-ue]
ss: |
  Body application/vnd.3gpp.sms: (sms-status-report)

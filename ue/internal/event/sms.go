package event

// The events of SMS over IP.
const (
	SMSSent      Name = "sms-sent"
	SMSFailed    Name = "sms-failed"
	SMSDelivered Name = "sms-delivered"
	SMSReceived  Name = "sms-received"
)

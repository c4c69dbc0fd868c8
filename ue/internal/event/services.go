package event

// The events of the supplementary services.
const (
	Privacy      Name = "privacy"
	Forwarded    Name = "forwarded"
	CallWaiting  Name = "call-waiting"
	Conference   Name = "conference"
	Participants Name = "participants"
	Invited      Name = "invited"
	Transferred  Name = "transferred"
	Referred     Name = "referred"
	Messages     Name = "messages"
	USSD         Name = "ussd"
	USSDEnded    Name = "ussd-ended"
)

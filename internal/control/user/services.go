package user

import "strings"

// The actions of the supplementary services.
const (
	Privacy          Verb = "privacy"           // "on" withholds the user's identity in new calls, and "off" shows it again
	Swap             Verb = "swap"              // hold the active call, and take the held or the waiting one
	Conference       Verb = "conference"        // make a conference, and bring every call into it
	ConferenceVideo  Verb = "conference-video"  // the same with video
	ConferenceAdd    Verb = "conference-add"    // a number or URI, which the focus is asked to call
	ConferenceInvite Verb = "conference-invite" // a number or URI, which is asked to call the focus
	Transfer         Verb = "transfer"          // optional number or URI; otherwise to the peer of the other call
	CheckMessages    Verb = "check-messages"    // subscribe to the message summary
	USSD             Verb = "ussd"              // a code such as *135#, or the answer to a menu
	USSDEnd          Verb = "ussd-end"
)

var serviceSyntaxes = []syntax{
	{verb: Privacy, argument: checkOnOff},
	{verb: Swap},
	{verb: Conference},
	{verb: ConferenceVideo},
	{verb: ConferenceAdd, argument: checkInvitee},
	{verb: ConferenceInvite, argument: checkInvitee},
	{verb: Transfer, onCall: true, argument: checkCallee},
	{verb: CheckMessages},
	{verb: USSD, argument: checkUSSD},
	{verb: USSDEnd},
}

func checkOnOff(argument string) error {
	return require(argument == "on" || argument == "off", "needs on or off after it")
}

func checkInvitee(argument string) error {
	word, rest := CutWord(argument)
	return require(word != "" && rest == "", "needs a number or a URI without spaces after it")
}

func checkUSSD(argument string) error {
	length := strings.Count(argument, "") - 1
	return require(length > 0 && length <= maxUSSD, "needs a code such as *135# after it, or an answer of up to 182 characters")
}

// maxUSSD is the most characters that a USSD string has (TS 23.038 6.1.2.3).
const maxUSSD = 182

package main

import (
	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/scenarios"
	"github.com/imsloop/imsloop/ss"
	"github.com/imsloop/imsloop/ue"
)

// Every name that the release exported.
var (
	_ = (*scenarios.Result).String
	_ = new(scenarios.Finding)
	_ = new(scenarios.Finding).Actual
	_ = new(scenarios.Finding).Basis
	_ = new(scenarios.Finding).Expected
	_ = new(scenarios.Finding).Level
	_ = new(scenarios.Finding).Message
	_ = new(scenarios.Finding).Rule
	_ = new(scenarios.Finding).Side
	_ = new(scenarios.Finding).Source
	_ = new(scenarios.Finding).Step
	_ = new(scenarios.Options)
	_ = new(scenarios.Options).AsPrinted
	_ = new(scenarios.Options).Config
	_ = new(scenarios.Options).Fault
	_ = new(scenarios.Options).IPv6
	_ = new(scenarios.Options).Loss
	_ = new(scenarios.Options).Net
	_ = new(scenarios.Options).Seed
	_ = new(scenarios.Result)
	_ = new(scenarios.Result).Findings
	_ = new(scenarios.Result).ID
	_ = new(scenarios.Result).Simulated
	_ = new(scenarios.Result).Verdict
	_ = new(scenarios.Verdict)
	_ = scenarios.Error
	_ = scenarios.Fail
	_ = scenarios.Files
	_ = scenarios.IDs
	_ = scenarios.Inconclusive
	_ = scenarios.Pass
	_ = scenarios.Run

	_ = (*ue.Device).Addr
	_ = (*ue.Device).Await
	_ = (*ue.Device).Close
	_ = (*ue.Device).Do
	_ = (*ue.Device).Events
	_ = (*ue.Event).String
	_ = (*ue.Phone).Addr
	_ = (*ue.Phone).Close
	_ = (*ue.Phone).Do
	_ = new(ue.Device)
	_ = new(ue.Event)
	_ = new(ue.Event).Detail
	_ = new(ue.Event).Name
	_ = new(ue.EventName)
	_ = new(ue.Options)
	_ = new(ue.Options).AutoAnswer
	_ = new(ue.Options).Config
	_ = new(ue.Options).Fault
	_ = new(ue.Options).Listen
	_ = new(ue.Options).PCSCF
	_ = new(ue.Phone)
	_ = new(ue.Setup)
	_ = new(ue.Setup).Config
	_ = new(ue.Setup).Fault
	_ = new(ue.Setup).PCSCF
	_ = new(ue.Setup).Port
	_ = new(ue.Setup).Rewrite
	_ = ue.Attach
	_ = ue.DTMF
	_ = ue.Deregistered
	_ = ue.EmergencyRegistered
	_ = ue.Ended
	_ = ue.Error
	_ = ue.Established
	_ = ue.Held
	_ = ue.IncomingCall
	_ = ue.IncomingVideo
	_ = ue.MSDAcknowledged
	_ = ue.MSDNotAcknowledged
	_ = ue.Registered
	_ = ue.Resumed
	_ = ue.Ringing
	_ = ue.Start
	_ = ue.SwitchedOff
	_ = ue.VideoAdded
	_ = ue.VideoRemoved

	_ = (*ss.Session).Awaited
	_ = (*ss.Session).Interrupt
	_ = (*ss.Simulator).Addr
	_ = (*ss.Simulator).Close
	_ = (*ss.Simulator).Interrupt
	_ = (*ss.Simulator).Play
	_ = (*ss.Simulator).Serve
	_ = new(ss.Options)
	_ = new(ss.Options).Done
	_ = new(ss.Options).Driven
	_ = new(ss.Options).KeepChecks
	_ = new(ss.Options).KeepPackets
	_ = new(ss.Options).Progress
	_ = new(ss.Options).StopAfter
	_ = new(ss.Options).User
	_ = new(ss.Service)
	_ = new(ss.Service).Ask
	_ = new(ss.Service).AssumeRegistered
	_ = new(ss.Service).Calls
	_ = new(ss.Service).Finished
	_ = new(ss.Service).Notice
	_ = new(ss.Service).Patience
	_ = new(ss.Service).UE
	_ = new(ss.Session)
	_ = new(ss.Setup)
	_ = new(ss.Setup).Config
	_ = new(ss.Setup).Impairment
	_ = new(ss.Setup).Port
	_ = new(ss.Setup).ProtectedPorts
	_ = new(ss.Setup).RealTime
	_ = new(ss.Simulator)
	_ = ss.Attach
	_ = ss.Foresee
	_ = ss.Vocabulary

	_ = (*media.Stream).Apply
	_ = (*media.Stream).Close
	_ = (*media.Stream).LastHeard
	_ = (*media.Stream).Mute
	_ = (*media.Stream).Port
	_ = (*media.Stream).RequestRate
	_ = (*media.Stream).RequestRefresh
	_ = (*media.Stream).SendDigits
	_ = media.HighTone
	_ = media.LowTone
	_ = media.Open
	_ = media.ReadClip
	_ = new(media.Clip)
	_ = new(media.Options)
	_ = new(media.Options).Clip
	_ = new(media.Options).EVSHeaderFull
	_ = new(media.Options).Name
	_ = new(media.Options).OnDigit
	_ = new(media.Options).Tone
	_ = new(media.Stream)
	_ = new(media.Tone)
)

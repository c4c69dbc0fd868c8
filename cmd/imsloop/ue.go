package main

import (
	"context"
	"net"
	"sync"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/control/uecontrol"
	"github.com/imsloop/imsloop/ue"
)

func init() { commands = append(commands, newUECommand) }

func newUECommand() *cobra.Command {
	var options ue.Options
	var control string
	var wrong *fault.Fault
	cmd := &cobra.Command{
		Use:   "ue",
		Short: "Test your own SS or network: run the reference UE alone",
		Long: `Run the reference UE alone, against any network or SS.

It takes one action on each line, on standard input or the control port, and answers each with
"ok" or "error: CAUSE". What happens is reported on both as "event NAME DETAILS".

  switch-on, switch-off, re-register, register-emergency, change-address
  dial [URI], dial-video [URI], dial-emergency, ecall manual|automatic|test
  accept, reject, hang-up, hold, resume, add-video, remove-video
  refresh-video, limit-video KBIT/S, dtmf DIGITS, srvcc, srvcc-failed
  swap, transfer [URI], privacy on|off, check-messages, ussd TEXT, ussd-end, send-sms NUMBER TEXT
  conference, conference-video, conference-add URI, conference-invite URI

The line "reset {ue: {auth: digest}}" starts it afresh and switched off, with those settings over its own.
That is how "imsloop ss --mmi control:" sets a case's pre-test conditions.

To have several calls, hold one and dial another. "hang-up call=1" then names the first.

With --pcscf it registers at once, unless --control is given: then it waits for switch-on.
It runs until Ctrl-C, which hangs up and de-registers.`,
		Example: `  imsloop ue --listen 127.0.0.1:5062 --auto-answer            takes direct calls
  imsloop ue --pcscf 127.0.0.1:5060                           registers
  imsloop ue --pcscf 127.0.0.1:5060 --control 127.0.0.1:5070  is driven by a program`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if wrong != nil {
				options.Fault = wrong.Name
			}
			return runUE(cmd, options, control)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Listen, "listen", "", "the phone's SIP `ADDR`, for UDP and TCP (default a free port on loopback)")
	flags.StringVar(&options.PCSCF, "pcscf", "", "register with the P-CSCF at this `ADDR`; without it, calls go straight to their URI")
	flags.BoolVar(&options.AutoAnswer, "auto-answer", false, "accept calls and added video without being told")
	flags.StringVar(&options.Config, "config", "", "read the USIM's keys, the capabilities and the choices from `FILE`")
	flags.StringVar(&control, "control", "", "also take actions on this loopback TCP `ADDR`")
	addESPFlag(cmd, &options.ESP)
	addFaultFlag(cmd, &wrong)
	return cmd
}

func runUE(cmd *cobra.Command, options ue.Options, control string) error {
	defer useOneThread()()
	phone, err := ue.Start(options)
	if err != nil {
		return err
	}
	defer phone.Close()
	allowWindUp(cmd)
	var port net.Listener
	if control != "" {
		if port, err = uecontrol.Listen(control); err != nil {
			return err
		}
	} else if options.PCSCF != "" { // without one, switch-on would only forget a call that has already come
		if err := phone.SwitchOn(); err != nil {
			return err
		}
	}
	ctx, fail := context.WithCancelCause(cmd.Context())
	defer fail(nil)
	stdout := vitalWriter{cmd.OutOrStdout(), fail}
	events := stdout
	if port != nil {
		events.w = dropIfUnread(stdout.w)
	}
	lines := uecontrol.New(phone.Do, events)
	lines.Event("listening " + phone.Addr().String())

	// The control port outlasts Ctrl-C, so that its clients hear the last events.
	serving, stopServing := context.WithCancel(context.WithoutCancel(cmd.Context()))
	var server sync.WaitGroup
	defer server.Wait()
	defer stopServing()
	if port != nil {
		lines.Event("control " + port.Addr().String())
		server.Go(func() { lines.Serve(serving, port) })
	}
	go lines.Read(whileInForeground(cmd.InOrStdin()), stdout)
	defer context.AfterFunc(ctx, phone.Close)()
	for event := range phone.Events() {
		lines.Event(event.String())
	}
	if cmd.Context().Err() != nil {
		return nil
	}
	return context.Cause(ctx)
}

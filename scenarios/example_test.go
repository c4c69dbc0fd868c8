package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imsloop/imsloop/scenarios"
)

func ExampleRun() {
	result, err := scenarios.Run(context.Background(), "34.229-1/C.11a", scenarios.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.ID, result.Verdict)
	// Output: 34.229-1/C.11a pass
}

// A test gives the UE a fault, and asserts that the case notices it where it should.
func ExampleRun_fault() {
	result, err := scenarios.Run(context.Background(), "8.29", scenarios.Options{Fault: "no-rtcp-on-hold"})
	if err != nil {
		log.Fatal(err)
	}
	first := result.Findings[0]
	fmt.Println(result.Verdict, "at step", first.Step, "by", first.Rule)
	// Output: fail at step 3 by media.rtcp-missing
}

// As it is printed, H.17.2 ends the call in its preamble. That is an error of the case, and no failure of the UE.
func ExampleRun_asPrinted() {
	result, err := scenarios.Run(context.Background(), "H.17.2", scenarios.Options{AsPrinted: true})
	if err != nil {
		log.Fatal(err)
	}
	first := result.Findings[0]
	fmt.Println(result.Verdict, first.Side, first.Rule)
	// Output: error case dialog.ended
}

// A result has the test purposes, the media figures, and each message as sipgo and pion/sdp read it.
func ExampleRun_result() {
	result, err := scenarios.Run(context.Background(), "8.29", scenarios.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Purposes[0].ID, result.Purposes[0].Verdict)
	for _, flow := range result.Media {
		if flow.FromUE && flow.Kind == "audio" && flow.Phase == "held" {
			fmt.Println("RTCP on hold:", flow.RTCP > 0)
		}
	}
	for _, m := range result.Messages {
		if m.Step != "3" {
			continue
		}
		response, _ := m.SIP()
		answer, _ := m.SDP()
		_, held := answer.MediaDescriptions[0].Attribute("recvonly")
		fmt.Println(response.CSeq().MethodName, "answered recvonly:", held)
	}
	// Output:
	// TP1 pass
	// RTCP on hold: true
	// INVITE answered recvonly: true
}

// A test of your own case file passes its path in place of the clause.
func ExampleValidate() {
	validation, err := scenarios.Validate(context.Background(), "C.2b", scenarios.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(validation.Verdict, "with", len(validation.Survivors), "survivors; mutants tried:", validation.Mutants > 0)
	// Output: pass with 0 survivors; mutants tried: true
}

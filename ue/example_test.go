package ue_test

import (
	"context"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue"
)

// Two phones on loopback: one calls the other, and puts it on hold.
func ExampleStart() {
	alice, err := ue.Start(ue.Options{})
	if err != nil {
		panic(err)
	}
	defer alice.Close()
	bob, err := ue.Start(ue.Options{AutoAnswer: true})
	if err != nil {
		panic(err)
	}
	defer bob.Close()

	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	step := func(action string, outcome ue.EventName) {
		if err := alice.Do(action); err != nil {
			panic(err)
		}
		event, err := bob.Await(ctx, outcome)
		if err != nil {
			panic(err)
		}
		fmt.Println(event)
	}
	step("dial sip:bob@"+bob.Addr().String(), ue.Established)
	if _, err := alice.Await(ctx, ue.Established); err != nil {
		panic(err)
	}
	step("hold", ue.Held)
	step("hang-up", ue.Ended)
	// Output:
	// established EVS
	// held by the peer
	// ended released by the peer
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// A call is a value with methods. Alice holds her call with Bob, and calls Carol.
func ExampleDevice_Dial() {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	alice, bob, carol := must(ue.Start(ue.Options{})), must(ue.Start(ue.Options{})), must(ue.Start(ue.Options{AutoAnswer: true}))
	defer bob.Close()
	defer carol.Close()
	defer alice.Close()

	toBob := must(alice.Dial(ctx, "sip:bob@"+bob.Addr().String()))
	check(must(bob.Incoming(ctx)).Accept())
	fmt.Println(must(toBob.Await(ctx, ue.Established)))
	check(toBob.Hold())

	toCarol := must(alice.Dial(ctx, "sip:carol@"+carol.Addr().String()))
	fmt.Println(must(toCarol.Await(ctx, ue.Established)))
	check(toBob.HangUp())
	fmt.Println(must(toBob.Await(ctx, ue.Ended)))
	// Output:
	// established EVS
	// established call=2 EVS
	// ended call=1 hung up
}

// A fault of your own: the INVITE requires an extension that nobody has. A second phone stands in for your SS.
func ExampleDevice_EditOutgoing() {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	phone, peer := must(ue.Start(ue.Options{})), must(ue.Start(ue.Options{}))
	defer peer.Close()
	defer phone.Close()

	phone.EditOutgoing(func(m sip.Message) {
		if request, ok := m.(*sip.Request); ok && request.IsInvite() {
			request.AppendHeader(sip.NewHeader("Require", "teleportation"))
		}
	})
	call := must(phone.Dial(ctx, "sip:"+peer.Addr().String()))
	fmt.Println(must(call.Await(ctx, ue.Ended)))
	// Output: ended 420 Bad Extension
}

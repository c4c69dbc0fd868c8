// This program was written against release 709156e, and is never brought up to date.
package main

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"time"

	"github.com/imsloop/imsloop/scenarios"
	"github.com/imsloop/imsloop/ue"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()

	_, err := fs.Stat(scenarios.Files(), scenarios.IDs()[0]+".yaml")
	check(err)
	for _, fault := range []string{"", "ignore-hold"} {
		result, err := scenarios.Run(ctx, "8.29", scenarios.Options{Net: "memory", Seed: 7, Config: "config.yaml", Fault: fault})
		check(err)
		fmt.Println(result.ID, result.Verdict, result.Simulated > time.Second, len(result.Findings) > 0)
	}

	alice, err := ue.Start(ue.Options{Listen: "127.0.0.1:0"})
	check(err)
	defer alice.Close()
	bob, err := ue.Start(ue.Options{AutoAnswer: true})
	check(err)
	defer bob.Close()
	check(alice.Do("dial sip:bob@" + bob.Addr().String()))
	event, err := bob.Await(ctx, ue.Established)
	check(err)
	fmt.Println(event)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

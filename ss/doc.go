// Package ss is the System Simulator. It plays a case against a UE of which it knows only the bytes:
// it builds its own messages from the case's tables, judges the UE's, and gives the verdict.
//
// To test a UE of your own, Listen for it with a case, point it at Tester.Addr, and Wait for the Result.
// With Settings.Memory no socket is opened, and inside testing/synctest a case then takes no real time.
//
// Attach, Simulator and the types around them put the SS on a simulated run, and serve this module's own commands.
package ss

// Package ss is the System Simulator. It plays a case against a UE of which it knows only the bytes:
// it builds its own messages from the case's tables, judges the UE's, and gives the verdict.
package ss

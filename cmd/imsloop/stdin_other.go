//go:build !unix

package main

import "io"

func whileInForeground(stdin io.Reader) io.Reader { return stdin }

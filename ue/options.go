package ue

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// Options are the settings of a phone on real sockets. The zero value makes direct calls on loopback.
type Options struct {
	// Listen is the SIP address, as "IP:port". Without an IP it is on loopback, and without a port on a free one.
	Listen string
	// PCSCF is "host:port" of the proxy that gets every request. Without one the phone does not register.
	PCSCF string
	// Config is the path of a configuration file, or empty for the defaults.
	Config     string
	AutoAnswer bool
	// ESP applies IPsec after the AKA challenge, as "esp: true" does in the configuration. It needs CAP_NET_RAW.
	ESP bool
	// Fault names a mistake for the phone to make, out of those that "imsloop faults" lists. Empty is none.
	Fault string
}

func (o Options) setup() (setup Setup, addr netip.Addr, err error) {
	wrong, err := fault.ByName(o.Fault)
	if err != nil {
		return setup, addr, err
	}
	setup = Setup{Config: config.Default(), autoAnswer: o.AutoAnswer, Fault: wrong.Hook()}
	if o.Config != "" {
		if setup.Config, err = config.Load(o.Config); err != nil {
			return setup, addr, err
		}
	}
	setup.Config.ESP = setup.Config.ESP || o.ESP || wrong.NeedsESP()
	if addr, setup.Port, err = parseListen(o.Listen); err != nil {
		return setup, addr, err
	}
	if o.PCSCF != "" {
		if setup.PCSCF, err = resolvePCSCF(o.PCSCF, addr); err != nil {
			return setup, addr, err
		}
	}
	pcscf := setup.PCSCF.Addr()
	if !addr.IsValid() {
		if addr = netip.AddrFrom4([4]byte{127, 0, 0, 1}); pcscf.Is6() {
			addr = netip.IPv6Loopback()
		}
	}
	if pcscf.IsValid() && (addr.IsLoopback() && !pcscf.IsLoopback() || addr.Is4() != pcscf.Is4() && addr != netip.IPv6Unspecified()) {
		return setup, addr, fmt.Errorf("a phone on %s cannot reach the P-CSCF at %s: listen on an address that can", addr, pcscf)
	}
	return setup, addr, nil
}

// parseListen reads "IP:port", of which either part may be missing.
func parseListen(text string) (netip.Addr, uint16, error) {
	if addr, err := netip.ParseAddr(text); err == nil || text == "" {
		return addr.Unmap(), 0, nil
	}
	if port, err := strconv.ParseUint(strings.TrimPrefix(text, ":"), 10, 16); err == nil {
		return netip.Addr{}, uint16(port), nil
	}
	both, err := network.ParseAddrPort(text)
	if err != nil {
		return netip.Addr{}, 0, fmt.Errorf("cannot listen on %q: write an IP address and a port, such as 127.0.0.1:5062 or [::1]:5062", text)
	}
	return both.Addr(), both.Port(), nil
}

// resolvePCSCF is the only place where the phone looks up a name.
func resolvePCSCF(text string, own netip.Addr) (netip.AddrPort, error) {
	hostPort, family := text, "udp"
	if _, _, err := net.SplitHostPort(text); err != nil {
		hostPort = net.JoinHostPort(strings.Trim(text, "[]"), strconv.Itoa(message.DefaultPort))
	}
	if _, err := netip.ParseAddrPort(hostPort); err != nil && own.IsValid() {
		if family = "udp6"; own.Is4() {
			family = "udp4"
		}
	}
	found, err := net.ResolveUDPAddr(family, hostPort)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("the P-CSCF %q: %w", text, err)
	}
	addr := found.AddrPort().Addr().Unmap()
	if !addr.IsValid() || addr.IsUnspecified() || found.Port == 0 {
		return netip.AddrPort{}, fmt.Errorf("the P-CSCF %q needs a host and a port, such as 127.0.0.1:5060", text)
	}
	return netip.AddrPortFrom(addr, found.AddrPort().Port()), nil
}

//go:build interop

package interop

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue"
)

// Kamailio 5.6 has no GCM or GMAC, and makes a wrong key for 3DES. The other test has those.
func TestTwoUEsOnAnIMSCoreWithTheKernelsESP(t *testing.T) {
	t.Parallel()
	isolate(t, userModeLinux, func() {
		// The phones have a namespace of their own, or the kernel would open their packets for them.
		must(t, ipCommands("netns add ue", "link add core type veth peer name ue netns ue",
			"address add 192.0.2.10/24 dev core", "address add 192.0.2.11/24 dev core", "link set core up",
			"-n ue address add 192.0.2.21/24 dev ue", "-n ue address add 192.0.2.22/24 dev ue", "-n ue link set ue up", "-n ue link set lo up"))
		loadAlgorithms(t, ipsecSuites[:2]...)
		useCore(t, "esp: true\nue: {ipsec-suites: [hmac-sha-1-96/aes-cbc]}", "esp: true", "ip", "netns", "exec", "ue")
		wantNoKernelDrops(t)
		states, _ := output(t, "ip", "-s", "xfrm", "state")
		for _, algorithm := range []string{"cbc(aes)", "hmac(md5)"} {
			if !hasCarriedPackets(states, algorithm) {
				t.Errorf("no association with %s has carried anything:\n%s", algorithm, states)
			}
		}
	})
}

var packetsCarried = regexp.MustCompile(`lifetime current:\s+[1-9]`)

func hasCarriedPackets(states, algorithm string) bool {
	for state := range strings.SplitSeq(states, "\nsrc ") {
		if strings.Contains(state, algorithm) && packetsCarried.MatchString(state) {
			return true
		}
	}
	return false
}

// wantNoKernelDrops reads the kernel's count of each kind of packet that its IPsec refused.
func wantNoKernelDrops(t *testing.T) {
	t.Helper()
	counters, err := os.ReadFile("/proc/net/xfrm_stat")
	must(t, err)
	for line := range strings.Lines(string(counters)) {
		if f := strings.Fields(line); f[1] != "0" {
			t.Errorf("the kernel counts %s %s", f[1], f[0])
		}
	}
}

// The UE knows nothing of ESP here. The SS is at the far end of a veth pair, in a namespace where the kernel has no associations.
func TestOurSSAgainstAUEBehindTheKernelsESP(t *testing.T) {
	t.Parallel()
	folder := isolate(t, userModeLinux, func() {
		must(t, ipCommands("netns add ss", "link add ue type veth peer name ss netns ss",
			"address add 192.0.2.1/24 dev ue", "address add 2001:db8::1/64 dev ue nodad", "link set ue up",
			"-n ss address add 192.0.2.2/24 dev ss", "-n ss address add 2001:db8::2/64 dev ss nodad", "-n ss link set ss up", "-n ss link set lo up"))
		loadAlgorithms(t, ipsecSuites...)
		var closing sync.WaitGroup
		defer closing.Wait()
		for i, suite := range ipsecSuites {
			t.Run(suite.String(), func(t *testing.T) {
				k := kernelESP{suite: suite, ue: "192.0.2.1", ss: "192.0.2.2", installed: map[string]bool{}}
				if i%2 == 1 {
					k.ue, k.ss = "2001:db8::1", "2001:db8::2"
				}
				k.play(t, &closing)
				wantNoKernelDrops(t)
			})
		}
	})
	for _, suite := range ipsecSuites {
		if folder != "" && suite.knownToTshark() {
			wantOpenedByTshark(t, folder+"/"+suite.String())
		}
	}
}

// kernelESP does for a UE what a phone's modem does: it gives the kernel the associations of each challenge.
type kernelESP struct {
	suite     ipsecSuite
	ue, ss    string
	installed map[string]bool // by nonce
}

func (k kernelESP) play(t *testing.T, closing *sync.WaitGroup) {
	settings := writeTemp(t, "settings.yaml", fmt.Appendf(nil, "ue: {ipsec-suites: [hmac-sha-1-96/des-ede3-cbc, %s/%s]}\nss: {%s}",
		k.suite.alg, k.suite.ealg, k.suite.preferredBySS()))
	out := share + "/" + k.suite.String()
	ss := simulator{out: out, process: start(t, "", "ip", "netns", "exec", "ss", imsloop(t), "ss", "re-authentication", "--esp", "--signalling-only",
		"--listen", k.ss, "--config", settings, "--mmi", "prompt", "--out", out)}
	ss.await("listening on ")
	phone, err := ue.Start(ue.Options{Listen: k.ue, PCSCF: k.ss, Config: settings})
	must(t, err)
	defer closing.Go(phone.Close) // it takes three seconds to find that the SS has gone
	phone.EditOutgoing(func(m sip.Message) {
		if err := k.installFor(m); err != nil {
			t.Error(err)
		}
	})
	for _, action := range []string{"switch-on", "dial", "re-register", "hold"} {
		ss.await(": " + action)
		must(t, phone.Do(action))
	}
	ss.wantFindings(0)
}

func parameter(list, name string) string {
	_, after, _ := strings.Cut(list, name+"=")
	return strings.Trim(after[:strings.IndexAny(after+";", ";,")], `"`)
}

// installFor acts on the REGISTER that answers a challenge, just before it leaves.
func (k kernelESP) installFor(m sip.Message) error {
	header := func(name string) (value string) {
		for _, h := range m.GetHeaders(name) {
			value += h.Value()
		}
		return value
	}
	nonce, client, server := parameter(header("Authorization"), " nonce"), header("Security-Client"), header("Security-Verify")
	if nonce == "" || k.installed[nonce] {
		return nil
	}
	k.installed[nonce] = true
	if chosen := (ipsecSuite{parameter(server, ";alg"), parameter(server, "ealg")}); chosen != k.suite {
		return fmt.Errorf("the SS prefers %v", chosen)
	}
	challenge, err := base64.StdEncoding.DecodeString(nonce)
	if err != nil {
		return err
	}
	keys := milenage("-r", hex.EncodeToString(challenge[:16]))
	algorithms := k.algorithms(keys["CK"], keys["IK"])
	var lines []string
	for _, ends := range [][2]string{{"c", "s"}, {"s", "c"}} {
		uePort, ssPort := parameter(client, "port-"+ends[0]), parameter(server, "port-"+ends[1])
		lines = append(lines, xfrm("out", k.ue, uePort, k.ss, ssPort, parameter(server, "spi-"+ends[1]), algorithms)...)
		lines = append(lines, xfrm("in", k.ss, ssPort, k.ue, uePort, parameter(client, "spi-"+ends[0]), algorithms)...)
	}
	return ipBatch(lines...)
}

// loadAlgorithms has the kernel load its modules now. On a busy machine that takes longer than a transaction waits.
func loadAlgorithms(t *testing.T, suites ...ipsecSuite) {
	t.Helper()
	key := strings.Repeat("01", 16)
	for _, suite := range suites {
		must(t, ipBatch("xfrm state add src 127.0.0.1 dst 127.0.0.1 proto esp spi 256 "+kernelESP{suite: suite}.algorithms(key, key), "xfrm state flush"))
	}
	must(t, ipBatch("xfrm state add src ::1 dst ::1 proto esp spi 256 "+kernelESP{suite: suites[0]}.algorithms(key, key), "xfrm state flush"))
}

func ipBatch(lines ...string) error {
	ip := exec.Command("ip", "-batch", "-")
	ip.Stdin = strings.NewReader(strings.Join(lines, "\n") + "\n")
	if out, err := ip.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s in\n%s", err, out, strings.Join(lines, "\n"))
	}
	return nil
}

// xfrm is one association, and a policy that allows nothing else between its ports.
func xfrm(direction, from, fromPort, to, toPort, spi, algorithms string) []string {
	ends := fmt.Sprintf("src %s dst %s", from, to)
	id := fmt.Sprintf("%s proto esp spi %s reqid %s mode transport", ends, spi, spi)
	lines := []string{"xfrm state add " + id + " replay-window 32 " + algorithms}
	for _, protocol := range []string{"udp", "tcp"} {
		lines = append(lines, fmt.Sprintf("xfrm policy add %s proto %s sport %s dport %s dir %s tmpl %s", ends, protocol, fromPort, toPort, direction, id))
	}
	return lines
}

// algorithms expands the keys as TS 33.203 Annex I does, without imsloop's code for that.
func (k kernelESP) algorithms(ck, ik string) string {
	salt := func(functionCode byte, label string) string {
		key, _ := hex.DecodeString(ck + ik)
		kdf := hmac.New(sha256.New, key)
		fmt.Fprintf(kdf, "%c%s\x00%c", functionCode, label, len(label))
		return hex.EncodeToString(kdf.Sum(nil)[28:])
	}
	switch {
	case k.suite.ealg == "aes-gcm":
		return "aead rfc4106(gcm(aes)) 0x" + ck + salt(0x59, "AES_GCM_SALT") + " 128"
	case k.suite.alg == "aes-gmac":
		return "aead rfc4543(gcm(aes)) 0x" + ik + salt(0x58, "AES_GMAC_SALT") + " 128"
	}
	return map[string]string{
		"hmac-sha-1-96": "auth-trunc hmac(sha1) 0x" + ik + "00000000 96 ", "hmac-md5-96": "auth-trunc hmac(md5) 0x" + ik + " 96 ",
	}[k.suite.alg] + map[string]string{
		"aes-cbc": "enc cbc(aes) 0x" + ck, "des-ede3-cbc": "enc cbc(des3_ede) 0x" + ck + ck[:16], "null": `enc ecb(cipher_null) ""`,
	}[k.suite.ealg]
}

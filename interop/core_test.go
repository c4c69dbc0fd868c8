//go:build interop

package interop

import (
	"embed"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

//go:embed testdata/core
var coreFiles embed.FS

// The addresses that testdata/core has. They are fixed, because each core has a network of its own.
const (
	pcscfAddr = "192.0.2.10:26050"
	hssAddr   = "127.0.0.1:26868"
)

// startCore starts Kamailio's P-CSCF and S-CSCF. Call it only inside isolate: the P-CSCF clears the kernel's IPsec state.
func startCore(t *testing.T) *hss {
	t.Helper()
	tool(t, "osmo-auc-gen", "libosmocore-utils")
	dir := t.TempDir()
	files, err := fs.Sub(coreFiles, "testdata/core")
	must(t, err, os.CopyFS(dir, files))
	for module, debianPackage := range map[string]string{"ims_auth": "kamailio-ims-modules", "presence": "kamailio-presence-modules"} {
		if found, _ := filepath.Glob("/usr/lib/*/kamailio/modules/" + module + ".so"); found == nil {
			t.Fatalf("Kamailio's module %s is missing: install the Debian package %s", module, debianPackage)
		}
	}
	must(t, os.CopyFS(filepath.Join(dir, "db"), os.DirFS("/usr/share/kamailio/dbtext/kamailio")))
	subscribers := startHSS(t, hssAddr)
	kamailio := func(args ...string) *process {
		return start(t, dir, tool(t, "kamailio", "kamailio"), append([]string{"-DD", "-E", "-m", "32", "-w", dir, "-Y", dir}, args...)...)
	}
	scscf, pcscf := kamailio("-f", "scscf.cfg", "-A", fmt.Sprintf(`DBURL="text://%s/db"`, dir)), kamailio("-f", "pcscf.cfg")
	scscf.until("its connection to the HSS", subscribers.isReady)
	pcscf.until("its port", func() bool {
		conn, err := net.Dial("tcp", pcscfAddr)
		return err == nil && conn.Close() == nil
	})
	return subscribers
}

// coreUE describes one of the two phones on a core.
type coreUE struct {
	imsi, subscriber, rest string // the last two are further settings
}

// register starts a phone at an address of its own, which the P-CSCF's script needs.
func (c coreUE) register(t *testing.T, launcher []string) phone {
	t.Helper()
	settings := writeTemp(t, "ue.yaml", fmt.Appendf(nil, "subscriber: {imsi: %q, %s}\n%s", c.imsi, c.subscriber, c.rest))
	line := slices.Concat(launcher, []string{imsloop(t), "ue", "--config", settings, "--pcscf", pcscfAddr, "--listen", "192.0.2." + c.imsi[13:]})
	p := phone{process: start(t, "", line[0], line[1:]...)}
	p.await("event registered sip:" + numberOf(c.imsi))
	return p
}

// useCore has two phones register, call, hold, and authenticate again during the call. The second phone's card
// is ahead of the HSS, so it must ask for resynchronisation. The phones, at 192.0.2.21 and .22, are started through launcher.
func useCore(t *testing.T, aliceSettings, bobSettings string, launcher ...string) {
	t.Helper()
	subscribers := startCore(t)
	first, second := coreUE{"001010000000021", "", aliceSettings}, coreUE{"001010000000022", "sqn: 6400", bobSettings}
	alice, bob := first.register(t, launcher), second.register(t, launcher)
	alice.do("dial sip:"+numberOf(second.imsi)+"@"+homeDomain, "ringing")
	bob.await("event incoming-call")
	bob.do("accept", "established")
	alice.await("event established")
	for _, pair := range [][2]phone{{alice, bob}, {bob, alice}} {
		holder, held := pair[0], pair[1]
		holder.do("hold", "held")
		held.await("event held")
		holder.do("re-register", "registered")
		holder.do("resume", "resumed")
		held.await("event resumed")
		holder.say("dtmf 5")
		held.await("event dtmf 5")
	}
	bob.do("hang-up", "ended")
	alice.await("event ended released by the peer")
	for imsi, want := range map[string]int{first.imsi: 2, second.imsi: 3} {
		if vectors, resyncs := subscribers.counts(imsi); vectors < want || resyncs != 1 {
			t.Errorf("%s took %d vectors, want %d; there were %d resynchronisations, want 1", imsi, vectors, want, resyncs)
		}
	}
	for _, p := range []phone{alice, bob} {
		p.do("switch-off", "switched-off")
		p.wantNoError()
	}
}

func (p phone) wantNoError() {
	p.tb.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	if strings.Contains(p.text, "event error") {
		p.tb.Error("a phone reported an error")
	}
}

func TestTwoUEsOnAnIMSCoreInTheClear(t *testing.T) {
	t.Parallel()
	isolate(t, ownNamespaces, func() {
		must(t, ipCommands("address add 192.0.2.1/24 dev lo"))
		useCore(t, "", "")
	})
}

//go:build interop

package interop

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

//go:embed testdata/isolate.sh
var isolateScript []byte

// share is where an isolated test finds imsloop, and may leave files for the test that started it.
const share = "/run/share"

// isolatedLimit bounds an isolated test. User-Mode Linux is slow on a machine that is busy with others.
const isolatedLimit = 8 * time.Minute

// kernel says where an isolated test runs.
type kernel int

const (
	// ownNamespaces have loopback alone, and their own processes and /tmp.
	ownNamespaces kernel = iota
	// userModeLinux has loopback alone too, sees the machine's files read-only, and has ESP whatever the machine has.
	userModeLinux
)

// isolate runs body in a second process, which repeats the test up to this call. Whatever body starts ends with it.
// The first process gets the folder that body saw as share, and the second gets "".
func isolate(t *testing.T, where kernel, body func()) (folder string) {
	t.Helper()
	if os.Getenv("ISOLATED") != "" {
		buildOnce = func() (string, error) { return filepath.Join(share, "imsloop"), nil }
		body()
		return ""
	}
	folder = fillShare(t)
	script := filepath.Join(folder, "isolate.sh")
	args := []string{"--net", "--mount", "--pid", "--fork", "--kill-child"}
	if os.Getuid() != 0 {
		args = append(args, "--map-root-user")
	}
	if where == userModeLinux {
		args = append(args, tool(t, "linux.uml", "user-mode-linux"), "mem=768M", "quiet", "con=null", "con0=null,fd:1", "uml_dir="+folder,
			"root=/dev/root", "rootfstype=hostfs", "rootflags=/", "ro", "init="+script, "GUEST=1", "SHARE="+folder)
		tool(t, "modprobe", "kmod")
	} else {
		args = append(args, script)
	}
	tool(t, "ip", "iproute2")
	ctx, cancel := context.WithTimeout(t.Context(), isolatedLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, tool(t, "unshare", "util-linux"), args...)
	cmd.Env = []string{"SHARE=" + folder, "HOME=" + folder, "TMPDIR=" + folder}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // User-Mode Linux signals its process group as it halts
	cmd.WaitDelay = 5 * time.Second
	console, err := cmd.CombinedOutput()
	if log, _ := os.ReadFile(filepath.Join(folder, "log")); !strings.Contains(string(log), "--- PASS: "+t.Name()+" (") {
		t.Fatalf("the isolated test did not pass (%v)\n%s\n%s", err, console, log)
	}
	return folder
}

func fillShare(t *testing.T) string {
	t.Helper()
	folder, err := os.MkdirTemp(scratch, "") //nolint:usetesting // the sockets of User-Mode Linux need a short path
	must(t, err)
	self, err := os.Executable()
	must(t, err)
	for name, from := range map[string]string{"interop.test": self, "imsloop": imsloop(t)} {
		if os.Link(from, filepath.Join(folder, name)) != nil {
			output(t, "cp", from, filepath.Join(folder, name))
		}
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	must(t, os.WriteFile(filepath.Join(folder, "pattern"), []byte(pattern), 0o600),
		os.WriteFile(filepath.Join(folder, "isolate.sh"), isolateScript, 0o700))
	return folder
}

// ipCommands sets up the network of an isolated test.
func ipCommands(lines ...string) error {
	for _, line := range lines {
		if out, err := exec.Command("ip", strings.Fields(line)...).CombinedOutput(); err != nil {
			return fmt.Errorf("ip %s: %w: %s", line, err, out)
		}
	}
	return nil
}

// Command dist builds the release archives and their checksums. Run it from the root of the repository:
//
//	go run ./tools/dist -version v1.0.0 [-out DIR] [OS/ARCH...]
//
// The same sources, version and Go release give the same bytes.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var allTargets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() {
	log.SetFlags(0)
	version := flag.String("version", "devel", "what imsloop --version says")
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = allTargets
	}
	if err := release(*version, *out, targets); err != nil {
		log.Fatal("dist: ", err)
	}
}

func release(version, out string, targets []string) error {
	if version == "" || strings.ContainsAny(version, `/\ '"`) {
		return fmt.Errorf("the version %q cannot be part of a file name", version)
	}
	documents, err := readManual(os.DirFS("."))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, archive, err := pack(version, target, documents)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o644); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		log.Print(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums, 0o644)
}

// pack builds the archive of one target. It unpacks into a folder named like itself.
func pack(version, target string, documents []file) (name string, archive []byte, err error) {
	goos, goarch, _ := strings.Cut(target, "/")
	program, extension, write := "imsloop", ".tar.gz", tarball
	if goos == "windows" {
		program, extension, write = "imsloop.exe", ".zip", zipped
	}
	binary, err := build(version, goos, goarch)
	if err != nil {
		return "", nil, err
	}
	folder := strings.Join([]string{"imsloop", version, goos, goarch}, "_")
	archive, err = write(folder, append([]file{{path: program, mode: 0o755, data: binary}}, documents...))
	return folder + extension, archive, err
}

func build(version, goos, goarch string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "imsloop-dist")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	binary := filepath.Join(dir, "imsloop")
	cmd := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -X main.version="+version, "-o", binary, "./cmd/imsloop")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch, "GOAMD64=v1", "GOARM64=v8.0")
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return nil, err
	}
	return os.ReadFile(binary)
}

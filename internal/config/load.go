package config

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// Load reads a configuration file over the defaults. An error names the file, the line and the cause.
func Load(path string) (Config, error) {
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return Config{}, err
	}
	return Parse(path, data)
}

// Parse is Load for the contents of the file with the given name. Audio files are looked for beside that file.
func Parse(name string, data []byte) (Config, error) {
	root, err := yamlfile.Parse(name, data)
	if err != nil {
		return Config{}, err
	}
	c, err := overlay(Default(), root)
	if err != nil {
		return Config{}, err
	}
	c.Declared = declaredKeys(root)
	top := newSection(root)
	findAudio(top.in("ue"), &c.UE.AudioFile, filepath.Dir(name))
	findAudio(top.in("ss"), &c.SS.AudioFile, filepath.Dir(name))
	if *top.err != nil {
		return Config{}, *top.err
	}
	return c, nil
}

// Apply lays the config block of a case file, which may be nil, over c. Afterwards c shares no memory with
// the value that it was copied from. After an error c is unchanged.
func Apply(c *Config, block *yamlfile.Node) error {
	if block == nil {
		*c = c.Clone()
		return nil
	}
	for _, side := range []string{"ue", "ss"} {
		if n := block.Get(side).Get("audio-file"); n != nil {
			return n.Errorf("audio-file: a case may not name a file to be read; set it in the configuration file")
		}
	}
	if n := block.Get("waive"); n != nil {
		return n.Errorf("waive: a case may not waive a rule; turn the row off with (unchecked), or waive it in the configuration file")
	}
	next, err := overlay(*c, block)
	if err == nil {
		*c = next
	}
	return err
}

func overlay(base Config, root *yamlfile.Node) (Config, error) {
	c, top := base.Clone(), newSection(root)
	// A later format may have keys that this version would call unknown.
	if n := root.Get("format"); n != nil && n.Text != "1" {
		return Config{}, n.Errorf("format: this version of imsloop reads format 1, not %q", n.Text)
	}
	if checkText(top, root); *top.err != nil {
		return Config{}, *top.err
	}
	if err := root.Decode(&c); err != nil {
		return Config{}, err
	}
	c.Subscriber.settle(top.in("subscriber"), base.Subscriber)
	c.UE.check(top.in("ue"))
	c.SS.check(top.in("ss"))
	c.settleWaivers(top)
	if *top.err == nil && top.in("ss").has("subscribers") {
		c.SS.Subscribers = furtherSubscribers(top.in("ss").in("subscribers"), c.Subscriber)
	}
	return c, *top.err
}

// furtherSubscribers reads each entry of a list as the differences from the first subscriber.
func furtherSubscribers(list section, first Subscriber) []Subscriber {
	var subscribers []Subscriber
	taken := map[string]bool{first.IMPI: true}
	for _, entry := range list.items() {
		s := first.clone()
		if err := entry.node.Decode(&s); err != nil {
			entry.keep(err)
		}
		s.settle(entry, first)
		if taken[s.IMPI] {
			entry.fail("impi", "two subscribers are %s; give each its own imsi or impi", s.IMPI)
		}
		taken[s.IMPI] = true
		subscribers = append(subscribers, s)
	}
	return subscribers
}

// findAudio resolves the path of an audio file from the folder of the configuration file.
func findAudio(s section, path *string, dir string) {
	if *path == "" {
		return
	}
	if !filepath.IsAbs(*path) {
		*path = filepath.Join(dir, *path)
	}
	if info, err := os.Stat(*path); err != nil || !info.Mode().IsRegular() {
		s.fail("audio-file", "there is no file %s", *path)
	}
}

// Clone returns a copy that shares no memory.
func (c Config) Clone() Config {
	c.Subscriber = c.Subscriber.clone()
	c.Waive, c.Declared = slices.Clone(c.Waive), slices.Clone(c.Declared)
	c.UE.Codecs, c.UE.IPsecSuites = slices.Clone(c.UE.Codecs), slices.Clone(c.UE.IPsecSuites)
	c.UE.Vehicle.Propulsion = slices.Clone(c.UE.Vehicle.Propulsion)
	c.SS.Subscribers = slices.Clone(c.SS.Subscribers)
	for i, s := range c.SS.Subscribers {
		c.SS.Subscribers[i] = s.clone()
	}
	return c
}

func (s Subscriber) clone() Subscriber {
	s.IMPUs = slices.Clone(s.IMPUs)
	s.K, s.OP, s.OPc, s.AMF = slices.Clone(s.K), slices.Clone(s.OP), slices.Clone(s.OPc), slices.Clone(s.AMF)
	return s
}

package casefile

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
)

const schemaFile = "../../../docs/case.schema.json"

func satisfies(t *testing.T, schema *jsonschema.Schema, text []byte) error {
	t.Helper()
	asJSON, err := yaml.YAMLToJSON(text)
	if err != nil {
		t.Fatal(err)
	}
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON))
	if err != nil {
		t.Fatal(err)
	}
	return schema.Validate(value)
}

func TestTheSchemaTakesEveryCaseAndRefusesMistakes(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(schemaFile)
	if err != nil {
		t.Fatal(err)
	}
	names, _ := filepath.Glob("../../../scenarios/*/*.yaml")
	names = slices.DeleteFunc(names, func(name string) bool { return strings.Contains(name, defaultsFolder) })
	if len(names) == 0 {
		t.Fatal("no case was found")
	}
	for _, name := range names {
		text, _ := os.ReadFile(name)
		if err := satisfies(t, schema, text); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, text := range []string{
		"title: no steps", "steps: [{ue: 200, optinal: true}]", "steps: [{ue: 200, ss: ACK}]", "steps: [{watch: long}]",
		"steps: [{ue: 200, effect: gone}]", "steps: [{include: C.2, except: [{step: 1, ue: 200}]}]",
		"{steps: [C.2], config: {ue: {choices: {answer-in: 181}}}}",
	} {
		if satisfies(t, schema, []byte(text)) == nil {
			t.Errorf("the schema takes %q", text)
		}
	}
}

type schemaNode struct {
	Properties, Definitions map[string]schemaNode
	Enum, Examples          []json.RawMessage
}

func TestTheSchemaKnowsEveryKeyOfTheLoader(t *testing.T) {
	var root schemaNode
	if data, err := os.ReadFile(schemaFile); err != nil || json.Unmarshal(data, &root) != nil {
		t.Fatal("the schema cannot be read", err)
	}
	defined := root.Definitions
	ue := defined["config"].Properties["ue"]
	for loaded, node := range map[reflect.Type]schemaNode{
		reflect.TypeFor[header](): root, reflect.TypeFor[Basis](): root.Properties["basis"],
		reflect.TypeFor[stepSpec](): defined["step"], reflect.TypeFor[includeSpec](): defined["include"],
		reflect.TypeFor[erratumSpec](): defined["erratum"], reflect.TypeFor[config.Config](): defined["config"],
		reflect.TypeFor[config.Subscriber](): defined["subscriber"], reflect.TypeFor[config.UE](): ue,
		reflect.TypeFor[config.Choices](): ue.Properties["choices"], reflect.TypeFor[config.Vehicle](): ue.Properties["vehicle"],
		reflect.TypeFor[config.SS](): defined["config"].Properties["ss"],
	} {
		var keys []string
		for _, field := range reflect.VisibleFields(loaded) {
			if key := field.Tag.Get("yaml"); key != "" && key != "audio-file" && key != "waive" { // a case may not name a file to be read, or waive a rule
				keys = append(keys, key)
			}
		}
		slices.Sort(keys)
		if known := slices.Sorted(maps.Keys(node.Properties)); !slices.Equal(keys, known) {
			t.Errorf("docs/case.schema.json must have the keys of %v:\n%v\nand has\n%v", loaded, keys, known)
		}
	}
	offers := func(values []json.RawMessage, word string) {
		if !slices.ContainsFunc(values, func(v json.RawMessage) bool { return strings.Fields(strings.Trim(string(v), `"`))[0] == word }) {
			t.Errorf("docs/case.schema.json does not offer %s", word)
		}
	}
	for _, effect := range Effects() {
		offers(defined["exception"].Properties["effect"].Enum, string(effect))
	}
	for _, verb := range user.Verbs() {
		offers(defined["step"].Properties["user"].Examples, string(verb))
	}
}

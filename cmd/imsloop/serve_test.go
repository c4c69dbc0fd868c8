package main

import (
	"reflect"
	"slices"
	"testing"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/viewer"
)

func TestPageOffersEveryChoiceOfTheUE(t *testing.T) {
	for field := range reflect.TypeFor[config.Choices]().Fields() {
		if key := field.Tag.Get("yaml"); !slices.ContainsFunc(ueChoices, func(o viewer.Option) bool { return o.Name == key }) {
			t.Errorf("ueChoices lacks %s", key)
		}
	}
}

func TestEachOptionValueGivesItsOwnConfiguration(t *testing.T) {
	p := player{config: config.Default()}
	for _, option := range slices.Concat(ueChoices, ueAbilities) {
		var last config.Config
		for _, value := range option.Values {
			got, err := p.configure([]viewer.Setting{{Name: option.Name, Value: value}})
			if err != nil || reflect.DeepEqual(got, last) {
				t.Errorf("%s: %s changes nothing, or fails: %v", option.Name, value, err)
			}
			last = got
		}
	}
}

package sdp_test

import (
	"net/netip"
	"reflect"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// It goes by reflection, so that a field which is added later cannot be left out of Equal.
func TestStreamsDifferInAnyField(t *testing.T) {
	var changed, zero sdp.Stream
	var changeEach func(name string, v reflect.Value)
	changeEach = func(name string, v reflect.Value) {
		switch {
		case v.Type() == reflect.TypeFor[netip.AddrPort]():
			v.Set(reflect.ValueOf(netip.MustParseAddrPort("192.0.2.1:2")))
		case v.Kind() == reflect.Struct:
			for field, value := range v.Fields() {
				changeEach(name+"."+field.Name, value)
			}
			return
		case v.Kind() == reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case v.Kind() == reflect.String:
			v.SetString("x")
		default:
			v.Set(reflect.ValueOf(1).Convert(v.Type()))
		}
		if same := changed; changed.Equal(&zero) || !changed.Equal(&same) {
			t.Errorf("Equal is wrong about %s", name)
		}
		v.SetZero()
	}
	changeEach("Stream", reflect.ValueOf(&changed).Elem())
}

package fault

import "slices"

// Topic is the heading under which a list shows the fault.
func (f *Fault) Topic() string {
	for _, topic := range []struct {
		name   string
		faults []*Fault
	}{
		{"registration", registrationFaults}, {"IPsec", ipsecFaults}, {"dialogs", dialogFaults}, {"calls", callFaults},
		{"session timer", timerFaults}, {"SDP", descriptionFaults}, {"media", mediaFaults}, {"codecs", codecFaults}, {"eCall", eCallFaults}, {"SMS", smsFaults},
	} {
		if slices.Contains(topic.faults, f) {
			return topic.name
		}
	}
	return "other"
}

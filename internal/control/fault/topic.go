package fault

import "slices"

// topics holds every fault, under the heading that a list shows it with.
var topics = []struct {
	name   string
	faults []*Fault
}{
	{"registration", registrationFaults},
	{"IPsec", ipsecFaults},
	{"dialogs", dialogFaults},
	{"calls", callFaults},
	{"forking", forkFaults},
	{"session timer", timerFaults},
	{"SDP", descriptionFaults},
	{"media", mediaFaults},
	{"codecs", codecFaults},
	{"emergency", emergencyFaults},
	{"eCall", eCallFaults},
	{"SMS", smsFaults},
	{"services", serviceFaults},
	{"REFER", referFaults},
}

var all = func() (faults []*Fault) {
	for _, topic := range topics {
		faults = append(faults, topic.faults...)
	}
	return faults
}()

// Topic is what the fault is about, such as "registration".
func (f *Fault) Topic() string {
	for _, topic := range topics {
		if slices.Contains(topic.faults, f) {
			return topic.name
		}
	}
	return ""
}

package sms

import "time"

// A time stamp is seven pairs of decimal digits, each with its low digit in the high half (TS 23.040 9.2.3.11).
const (
	timeOctets  = 7
	west        = 0x08 // in the zone
	quarterHour = 15 * 60
	century     = 2000
)

func (r *reader) time(field string) time.Time {
	octets := r.take(timeOctets, field)
	var n [timeOctets]int
	for i, o := range octets {
		if i == timeOctets-1 {
			o &^= west
		}
		if o&0xf > 9 || o>>4 > 9 {
			r.fail("%s has a digit above 9", field)
		}
		n[i] = int(o&0xf)*10 + int(o>>4)
	}
	offset := n[6] * quarterHour
	if octets[6]&west != 0 {
		offset = -offset
	}
	return time.Date(century+n[0], time.Month(n[1]), n[2], n[3], n[4], n[5], 0, time.FixedZone("", offset))
}

func (w *writer) time(t time.Time) {
	swapped := func(n int) uint8 { return uint8(n%10<<4 | n/10%10) }
	for _, n := range [...]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()} {
		w.add(swapped(n))
	}
	_, offset := t.Zone()
	w.add(swapped(max(offset, -offset)/quarterHour) | bitIf(offset < 0, west))
}

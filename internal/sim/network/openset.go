package network

import "container/list"

type closer interface{ Close() }

// openSet holds what a host has open, in order of opening, so that closing it repeats from run to run.
type openSet struct{ members list.List }

// place is a member's position in an openSet.
type place = *list.Element

func (s *openSet) add(c closer) place { return s.members.PushBack(c) }

func (s *openSet) remove(p place) { s.members.Remove(p) }

func (s *openSet) closeAll() {
	for s.members.Len() > 0 {
		if c, ok := s.members.Remove(s.members.Front()).(closer); ok {
			c.Close()
		}
	}
}

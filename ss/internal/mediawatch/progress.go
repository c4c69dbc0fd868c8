package mediawatch

import "github.com/imsloop/imsloop/internal/record/trace"

// OpenFlows is what has flowed so far. It is nil once Close has given the final figures.
func (m *Media) OpenFlows() []trace.Flow {
	if m.closed {
		return nil
	}
	return m.FlowsSoFar(m.flow.Now())
}

package statespace

import "context"

// Build enumerates the reachable states of a system, breadth first. At a budget, or when the context ends, it returns
// a bounding chain of what it has, and no error: see Chain.Limit.
//
// An error of the system is wrapped in one that shows the steps which lead to it.
func Build(ctx context.Context, system System, options Options) (*Chain, error) {
	// An edge is stored twice: first while it moves into the chain, then in the chain and in a solver's copy.
	s, err := newSearch(system, options, keepAll{}, costs{edge: 16, state: 96})
	if err != nil {
		return nil, err
	}
	defer s.pool.Close()
	limit, err := s.expandNew(ctx)
	if err != nil {
		return nil, err
	}
	s.states.slots, s.reports, s.pages = nil, nil, nil
	return s.assemble(limit, consumeRows), nil
}

// keepAll is the plan of a search that leaves nothing out of its own accord.
type keepAll struct{}

func (keepAll) gate(int, float64) gate { return gate{} }

func (keepAll) expanded(int, float64) {}

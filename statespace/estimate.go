package statespace

import "math"

// An occupancy stays within these, so that no flow is NaN and few are denormal.
const (
	leastOccupancy = 1e-280
	mostOccupancy  = 1e280
)

// thoroughStates is the size up to which a chain can afford to screen its whole frontier.
const thoroughStates = 4096

// An estimate is the plan of an Explorer. For the states whose occupancy w it was not given, it approaches
//
//	w(s) = Σ w(r)·rate(r, s) / (exit(s) + 1/horizon)
//
// by one Gauss–Seidel sweep a stage.
type estimate struct {
	search    *search
	states    []stateEstimate
	given     int     // the first states, whose occupancy stays as it is
	visited   int     // the first states, which have an occupancy
	decay     float64 // 1/horizon
	threshold float64
	flows     *flows
}

type stateEstimate struct {
	occupancy float64
	inflow    float64 // since the occupancy was last set
	exit      float64
	greatest  float64 // flow on the frontier, at the last sweep; negative if there is none
}

func newEstimate(s *search) estimate {
	e := estimate{search: s, states: make([]stateEstimate, s.found()), given: s.found(), flows: new(flows)}
	for _, initial := range s.initial {
		if initial.target < outside {
			e.states[initial.target].inflow += initial.probability
		}
	}
	return e
}

// adopt starts a round, after one whose chain kept the given number of states.
func (e *estimate) adopt(growth Growth, kept int) {
	e.decay = 1 / growth.Horizon
	if growth.Occupancy != nil && kept > 0 {
		e.given = kept
		for state, occupancy := range growth.Occupancy[:kept] {
			e.states[state].occupancy = clampOccupancy(occupancy)
		}
		for state := kept; state < e.visited; state++ {
			e.states[state].inflow = 0
		}
	}
}

func clampOccupancy(occupancy float64) float64 {
	if !(occupancy > leastOccupancy) {
		return leastOccupancy
	}
	return min(occupancy, mostOccupancy)
}

func (e *estimate) stay(inflow, exit float64) float64 {
	return clampOccupancy(inflow / (exit + e.decay))
}

func (e *estimate) gate(state int, exit float64) gate {
	g := gate{threshold: e.threshold, thorough: state < thoroughStates}
	if state < e.visited {
		g.occupancy, g.before = e.states[state].occupancy, e.search.row(state)
	} else {
		g.occupancy = e.stay(e.states[state].inflow, exit)
	}
	return g
}

// expanded passes a state's flow on to its successors that await their own expansion.
func (e *estimate) expanded(state int, exit float64) {
	s := e.search
	e.states = append(e.states, make([]stateEstimate, s.found()-len(e.states))...)
	own := &e.states[state]
	if state == e.visited {
		*own = stateEstimate{occupancy: e.stay(own.inflow, exit), exit: exit}
		e.visited++
	}
	for _, edge := range s.row(state) {
		if edge.within(s.found()) && !edge.within(e.visited) {
			e.states[edge.Target].inflow += own.occupancy * s.rates.of(edge)
		}
	}
}

// sweep improves the occupancies, and returns the flows on the frontier.
func (e *estimate) sweep() *flows {
	*e.flows = flows{}
	rates := e.search.rates.values
	for state := range e.visited {
		own := &e.states[state]
		if state >= e.given {
			own.occupancy, own.inflow = e.stay(own.inflow, own.exit), 0
		}
		occupancy, greatest := own.occupancy, -1.0
		for _, edge := range e.search.row(state) {
			flow := occupancy * rates[edge.Code&rateBits]
			switch {
			case edge.frontier():
				e.flows.add(flow)
				if flow > greatest {
					greatest = flow
				}
			case edge.Target < outside && int(edge.Target) >= e.given:
				e.states[edge.Target].inflow += flow
			}
		}
		own.greatest = greatest
	}
	e.flows.close()
	return e.flows
}

// sources lists the states with a flow on the frontier that reaches the threshold.
func (e *estimate) sources(threshold float64) []int {
	var sources []int
	for state := range e.visited {
		if e.states[state].greatest >= threshold {
			sources = append(sources, state)
		}
	}
	return sources
}

// flowShift keeps the exponent of a flow and two bits more.
const flowShift = 50

// flows is a histogram of the flows on the frontier, with four bins to each power of two.
type flows struct {
	bins [1 << (63 - flowShift)]flowBin
	flowBin
}

type flowBin struct {
	total float64
	edges int
}

func (f *flows) add(flow float64) {
	bin := &f.bins[math.Float64bits(flow)>>flowShift%uint64(len(f.bins))]
	bin.total += flow
	bin.edges++
}

// close makes each bin count all the lower ones too.
func (f *flows) close() {
	for i, bin := range &f.bins {
		f.total, f.edges = f.total+bin.total, f.edges+bin.edges
		f.bins[i] = f.flowBin
	}
}

// threshold is the greatest that some flow reaches and that either lets the given number of edges pass, or leaves less
// than the given flow.
func (f *flows) threshold(edges int, rest float64) float64 {
	for bin := len(f.bins) - 1; bin > 0; bin-- {
		below := f.bins[bin-1]
		if passing := f.edges - below.edges; passing > 0 && (passing >= edges || below.total < rest || below.edges == 0) {
			return math.Float64frombits(uint64(bin) << flowShift)
		}
	}
	return 0
}

package statespace

// A report is the rows that one task found. It is complete once its new states and rates have been numbered.
type report struct {
	edges    []edge
	final    []edge // the edges or, for rows that are new, a lasting copy
	rows     []reportedRow
	arrivals []arrival
	words    []uint64 // the arrivals' states, end to end
	newRates []newRate
	rounded  bool // whether a sum of rates was rounded
	err      error
	_        cacheLine
}

type reportedRow struct {
	state, end int
	exit       float64
}

// An arrival is an edge to a state that is to be kept, and was not known when its batch began.
type arrival struct {
	edge   int
	source uint32
}

type newRate struct {
	edge int
	rate float64
}

func (r *report) reset() {
	*r = report{
		edges: r.edges[:0], rows: r.rows[:0], arrivals: r.arrivals[:0], words: r.words[:0], newRates: r.newRates[:0],
	}
}

func (r *report) bytes() int {
	return 8*(len(r.edges)+len(r.words)) + 16*(len(r.arrivals)+len(r.newRates)) + 24*len(r.rows)
}

// A gate decides which new successors of a state are kept. The zero value keeps all.
type gate struct {
	// A successor is kept if the flow to it, occupancy times rate, reaches the threshold.
	occupancy, threshold float64
	// thorough asks that the successors be screened even if none is kept.
	thorough bool
	// before is the row that the state had, if it was expanded before.
	before []edge
}

// admits also lets in a successor that an earlier row mistook for a kept state with the same hash, so that the
// mistake cannot recur.
func (g *gate) admits(index int, m *move) bool {
	return g.occupancy*m.rate.value() >= g.threshold || index < len(g.before) && g.before[index].within(mostStates)
}

// screens reports whether the unknown successors are to be tested against Options.Stop and Options.MaxFailed. Either
// all are or none, which Chain.Excursions relies on.
func (g *gate) screens(moves []move) bool {
	for i := range moves {
		if g.thorough || !moves[i].known && g.admits(i, &moves[i]) {
			return true
		}
	}
	for _, e := range g.before {
		if e.merged() || e.Code&screened != 0 {
			return true
		}
	}
	return false
}

func (g *gate) screenedBefore(index int, m *move) bool {
	return index < len(g.before) && g.before[index].Code&screened != 0 && g.before[index].Target == m.hash
}

// survey adds the row of a state to a report. It changes nothing else, so workers run it at once.
func (s *search) survey(state int, scout *scout, r *report) error {
	if err := scout.visit(s.states.keys.at(state)); err != nil {
		return s.trail().blame(err, state, nil)
	}
	scout.locate(s.states)
	gate := s.plan.gate(state, scout.exit)
	screens := gate.screens(scout.moves)
	for i := range scout.moves {
		m := &scout.moves[i]
		e := edge{Target: m.number}
		if !m.known {
			e = edge{Target: m.hash, Code: onFrontier}
		}
		if !m.known && screens {
			target := scout.target(m.first)
			e.Code |= screened
			if !gate.screenedBefore(i, m) {
				if merged, ok, err := s.screen(target); err != nil {
					return s.trail().blame(err, state, target)
				} else if ok {
					e = edge{Target: merged}
				}
			}
			if e.frontier() && gate.admits(i, m) && s.found() < s.room {
				r.arrivals = append(r.arrivals, arrival{len(r.edges), uint32(state)})
				r.words = append(r.words, target...)
			}
		}
		code, ok := s.rates.find(m.rate.value())
		if !ok {
			r.newRates = append(r.newRates, newRate{len(r.edges), m.rate.value()})
		}
		e.Code |= code
		r.edges = append(r.edges, e)
	}
	r.rounded = r.rounded || scout.rounded
	r.rows = append(r.rows, reportedRow{state, len(r.edges), scout.exit})
	return nil
}

// screen returns the merged state that a state belongs to, if any.
func (s *search) screen(state State) (merged uint32, ok bool, err error) {
	if k, err := firstToHold(s.options.Stop, state); k >= 0 || err != nil {
		return firstStop + uint32(k), true, err
	}
	return outside, s.options.MaxFailed != nil && s.system.Class(state) > *s.options.MaxFailed, nil
}

// firstToHold returns the index of the first condition that holds, or −1.
func firstToHold(conditions []Condition, state State) (int, error) {
	for k, condition := range conditions {
		if holds, err := condition(state); holds || err != nil {
			return k, err
		}
	}
	return -1, nil
}

// commit numbers the new states and rates of a report, and stores its rows. Arrivals for which there is no room stay
// on the frontier.
func (s *search) commit(r *report) {
	words := s.system.Words
	for i, arrival := range r.arrivals {
		e := &r.final[arrival.edge]
		if number, ok := s.keep(r.words[i*words:(i+1)*words], e.Target, arrival.source); ok {
			*e = edge{Target: number, Code: e.Code & rateBits}
		}
	}
	for _, added := range r.newRates {
		r.final[added.edge].Code |= s.rates.code(added.rate)
	}
	s.rounded = s.rounded || r.rounded
	from := 0
	for _, row := range r.rows {
		s.store(row.state, r.final[from:row.end:row.end])
		s.plan.expanded(row.state, row.exit)
		from = row.end
	}
}

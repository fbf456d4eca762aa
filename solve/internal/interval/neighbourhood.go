package interval

import (
	"container/heap"
	"slices"
)

// neighbourhood projects a race onto its regenerative state, the ends of an excursion, and at most the given number
// of other states: those with the likeliest paths from the regenerative state or an initial one. It reports whether
// that leaves out none. Whatever is left out is accounted for as strayed, so the choice only affects the cost.
func (r race) neighbourhood(regenerative, size int) (p *projection, whole bool) {
	p = &projection{
		place:   slices.Repeat([]int32{int32(strays)}, len(r.up)),
		sources: []int{returns: regenerative, endsUp: none, endsDown: none, strays: none},
		up:      []bool{returns: r.up[regenerative], endsUp: true, endsDown: false, strays: false},
	}
	for state, isUp := range r.up {
		if r.chain.Absorbing(state) && isUp {
			p.place[state] = int32(endsUp)
		} else if r.chain.Absorbing(state) {
			p.place[state] = int32(endsDown)
		}
	}
	p.place[regenerative] = int32(home)
	likeliest := make([]float64, len(r.up))
	var frontier paths
	offer := func(state int, probability float64) {
		if probability = max(probability, flushed); p.place[state] == int32(strays) && probability > likeliest[state] {
			likeliest[state] = probability
			heap.Push(&frontier, path{state, probability})
		}
	}
	expand := func(from path) {
		exit := r.chain.ExitRate(from.state)
		for _, entry := range r.chain.Row(from.state) {
			offer(int(entry.Target), from.probability*r.chain.Rates[entry.Code]/exit)
		}
	}
	expand(path{regenerative, 1})
	for _, mass := range r.chain.Initial {
		offer(mass.State, mass.Probability)
	}
	for len(frontier) > 0 {
		next := heap.Pop(&frontier).(path)
		if p.place[next.state] != int32(strays) {
			continue
		}
		if len(p.up)-firstAway == size {
			return p, false
		}
		p.keep(next.state, r.up[next.state])
		expand(next)
	}
	return p, true
}

type path struct {
	state       int
	probability float64
}

// paths is a heap with the likeliest on top.
type paths []path

func (p paths) Len() int           { return len(p) }
func (p paths) Less(i, j int) bool { return p[i].probability > p[j].probability }
func (p paths) Swap(i, j int)      { p[i], p[j] = p[j], p[i] }
func (p *paths) Push(x any)        { *p = append(*p, x.(path)) }

func (p *paths) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}

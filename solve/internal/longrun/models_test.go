package longrun

import (
	"math"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
)

// counts is the state of a test model.
type counts [16]int16

// moved adds to some of the counts, given as pairs of an index and an amount.
func (c counts) moved(pairs ...int) counts {
	for i := 0; i < len(pairs); i += 2 {
		c[pairs[i]] += int16(pairs[i+1])
	}
	return c
}

type adder func(enabled bool, rate float64, to counts)

type model struct {
	*ctmc.Chain
	states []counts
}

// explore numbers the states breadth first.
func explore(initial counts, successors func(c counts, add adder)) model {
	states, numbers := []counts{initial}, map[counts]int{initial: 0}
	var builder ctmc.Builder
	for next := 0; next < len(states); next++ {
		successors(states[next], func(enabled bool, rate float64, to counts) {
			if !enabled || rate == 0 {
				return
			}
			number, known := numbers[to]
			if !known {
				number, numbers[to], states = len(states), len(states), append(states, to)
			}
			builder.Add(number, rate)
		})
		builder.EndRow()
	}
	return model{builder.Chain([]ctmc.Mass{{State: 0, Probability: 1}}, 4*enclosure.Unit), states}
}

func (m model) where(holds func(counts) bool) []bool {
	marks := make([]bool, len(m.states))
	for i, state := range m.states {
		marks[i] = holds(state)
	}
	return marks
}

func (m model) indicator(holds func(counts) bool) []float64 {
	reward := make([]float64, len(m.states))
	for i, marked := range m.where(holds) {
		if marked {
			reward[i] = 1
		}
	}
	return reward
}

func always(counts) bool { return true }

// A queue is a birth–death process on 0 to size.
type queue struct {
	size     int16
	up, down float64
}

// share is the long-run probability of a length.
func (q queue) share(length int16) float64 {
	total := 0.0
	for k := range q.size + 1 {
		total += math.Pow(q.up/q.down, float64(k-length))
	}
	return 1 / total
}

// timeToFill is the mean time from empty to full.
func (q queue) timeToFill() (total float64) {
	step := 0.0
	for range q.size {
		step = (1 + q.down*step) / q.up
		total += step
	}
	return total
}

// independent runs queues side by side, so that a large chain has values in closed form.
func independent(queues ...queue) model {
	return explore(counts{}, func(c counts, add adder) {
		for i, q := range queues {
			add(c[i] < q.size, q.up, c.moved(i, 1))
			add(c[i] > 0, q.down, c.moved(i, -1))
		}
	})
}

// raids counts subsystems by failed controllers, supplies and the state of their disks; entry 12 counts those down.
func raids(subsystems int16) model {
	return explore(counts{0: subsystems}, func(c counts, add adder) {
		add(c[12] > 0, 0.1, c.moved(12, -1, 0, 1))
		for kind, count := range c[:12] {
			move := func(enabled bool, rate float64, to int) { add(enabled, float64(count)*rate, c.moved(kind, -1, to, 1)) }
			controller, supply, disk := kind/6, kind/3%2, kind%3
			move(true, []float64{2e-6, 3e-5}[controller]+[]float64{4e-7, 2e-5}[supply]+[]float64{0, 2.8e-5, 4.2e-5}[disk], 12)
			move(true, []float64{3.8e-5, 0.05}[controller], (kind+6)%12)
			move(true, []float64{1.96e-5, 0.05}[supply], kind+3-6*supply)
			move(true, []float64{3.2e-5, 0.05, 0.125}[disk], kind-disk+(disk+1)%3)
			move(disk == 2, 6e-6, kind-disk+1)
		}
	})
}

// workstations has five groups of units and one repairer, who is at group c[5] − 1.
func workstations(n int16) model {
	return explore(counts{}, func(c counts, add adder) {
		for group, size := range []int16{n, n, 1, 1, 1} {
			add(true, float64(size-c[group])/[]float64{500, 500, 4000, 4000, 5000}[group], c.moved(group, 1))
			add(c[5] == 0 && c[group] > 0, 10, c.moved(5, group+1))
			add(int(c[5]) == group+1, []float64{2, 2, 0.25, 0.25, 0.125}[group], c.moved(group, -1, 5, -group-1))
		}
	})
}

// tandem is two queues in a row, the first with two phases of service.
func tandem(size int16) model {
	return explore(counts{}, func(c counts, add adder) {
		add(c[0] < size, 4*float64(size), c.moved(0, 1))
		add(c[0] > 0 && c[1] == 0, 0.2, c.moved(1, 1))
		add(c[0] > 0 && c[2] < size, []float64{1.8, 2}[c[1]], c.moved(0, -1, 1, -int(c[1]), 2, 1))
		add(c[2] > 0, 4, c.moved(2, -1))
	})
}

// polling has a server that is at station c[14], and busy if c[15] is 1.
func polling(stations int) model {
	return explore(counts{}, func(c counts, add adder) {
		for i := range stations {
			add(c[i] == 0, 1/float64(stations), c.moved(i, 1))
		}
		at := int(c[14])
		onward := c.moved(14, (at+1)%stations-at)
		add(c[at] == 0, 200, onward)
		add(c[at] == 1 && c[15] == 0, 200, c.moved(15, 1))
		add(c[15] == 1, 1, onward.moved(at, -1, 15, -1))
	})
}

// kanban has four cells, each with parts at the machine, in rework and finished.
func kanban(cards int16) model {
	return explore(counts{}, func(c counts, add adder) {
		room := func(cell int) bool { return c[3*cell]+c[3*cell+1]+c[3*cell+2] < cards }
		for cell, rate := range []float64{1.2, 1.4, 1.3, 1.1} {
			add(c[3*cell] > 0, 0.3*rate, c.moved(3*cell, -1, 3*cell+1, 1))
			add(c[3*cell] > 0, 0.7*rate, c.moved(3*cell, -1, 3*cell+2, 1))
			add(c[3*cell+1] > 0, 0.3, c.moved(3*cell+1, -1, 3*cell, 1))
		}
		add(room(0), 1, c.moved(0, 1))
		add(c[2] > 0 && room(1) && room(2), 0.4, c.moved(2, -1, 3, 1, 6, 1))
		add(c[5] > 0 && c[8] > 0 && room(3), 0.5, c.moved(5, -1, 8, -1, 9, 1))
		add(c[11] > 0, 0.9, c.moved(11, -1))
	})
}

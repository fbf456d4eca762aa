package regenerative

import (
	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/kernel"
)

// A stage is what a walk finds at one step. The papers' q_k, v_k and c(k) are these figures over a(k).
type stage struct {
	mass     float64 // a(k), the probability that the walk goes on
	earned   float64 // b(k), the expected reward of that mass
	returned float64 // the probability that it ends at this step in the regenerative state
	absorbed float64 // the probability that it ends at this step in an absorbing state
	banked   float64 // the expected reward of the latter, which is earned from then on
}

const stageBytes = 5 * 8

func (s stage) plus(other stage) stage {
	return stage{s.mass + other.mass, s.earned + other.earned, s.returned + other.returned, s.absorbed + other.absorbed, s.banked + other.banked}
}

func (s stage) times(factor float64) stage {
	return stage{s.mass * factor, s.earned * factor, s.returned * factor, s.absorbed * factor, s.banked * factor}
}

// A walk follows the randomized chain until it enters the regenerative state or an absorbing one. The cycle is the
// papers' Z, and the approach their Z′.
type walk struct {
	*walker
	vector []float64
	stages []stage
}

// A walker is what the two walks of a chain share.
type walker struct {
	*structure
	stepper *kernel.Stepper
	pool    *kernel.Pool
	reward  []float64
	// Scratch memory, and the rewards of the absorbing states in their order.
	next, arrivals, finalRewards []float64
}

// rateMargin is the 2002 paper's θ, the share by which Λ exceeds the greatest exit rate.
const rateMargin = 1e-4

func newWalker(s *structure, reward []float64, pool *kernel.Pool) *walker {
	unreachable := make([]bool, len(s.reachable))
	for state, reached := range s.reachable {
		unreachable[state] = !reached
	}
	_, fastest := s.awayRates()
	rate := (1 + rateMargin) * max(fastest, s.chain.ExitRate(s.home))
	w := &walker{
		structure: s,
		stepper:   kernel.Forward(s.chain, kernel.Options{Rate: rate, Omit: unreachable, Pool: pool}),
		pool:      pool,
		reward:    reward,
		next:      make([]float64, s.chain.States()),
		arrivals:  make([]float64, len(s.absorbing)),
	}
	for _, state := range s.absorbing {
		w.finalRewards = append(w.finalRewards, reward[state])
	}
	return w
}

// walkerBytes bounds the memory of a walker and its two walks, but for their stages.
func walkerBytes(chain *ctmc.Chain) int64 { return kernel.Footprint(chain) + 48*int64(chain.States()) }

func (w *walker) cycle() *walk {
	vector := make([]float64, w.chain.States())
	vector[w.home] = 1
	return &walk{w, vector, []stage{{mass: 1, earned: w.reward[w.home]}}}
}

func (w *walker) approach() *walk {
	vector := make([]float64, w.chain.States())
	for _, mass := range w.chain.Initial {
		vector[mass.State] = mass.Probability
	}
	return &walk{w, vector, []stage{w.harvest(vector)}}
}

// harvest takes out of a distribution the mass that has ended its walk.
func (w *walker) harvest(vector []float64) stage {
	returned := vector[w.home]
	vector[w.home] = 0
	for i, state := range w.absorbing {
		w.arrivals[i], vector[state] = vector[state], 0
	}
	return stage{
		mass:     w.pool.Sum(vector),
		earned:   w.pool.Dot(vector, w.reward),
		returned: returned,
		absorbed: w.pool.Sum(w.arrivals),
		banked:   w.pool.Dot(w.arrivals, w.finalRewards),
	}
}

func (w *walk) steps() int { return len(w.stages) - 1 }

// at returns the stage of step k, which is at most one beyond those taken.
func (w *walk) at(k int, budget *budget) stage {
	if k > w.steps() {
		w.stepper.Step(w.next, w.vector)
		w.vector, w.next = w.next, w.vector
		w.stages = append(w.stages, w.harvest(w.vector))
		budget.step(w.stepper.Work() + 2*float64(len(w.vector)))
	}
	return w.stages[k]
}

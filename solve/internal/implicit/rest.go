package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/enclosure"
)

// restingWeights serve times from the earliest on, if the chain comes to rest in its closed blocks long before. A
// march with them ends at that rest, so its margin does not grow with the time. It returns nil if they cannot be
// proven, or the rest is not early enough.
//
// Each closed block gets a home. From a state, let T bound the mean time and R the mean reward until a home is
// reached. From a home the reward never exceeds V, that of a cycle over the time that the cycle spends at home. So
// after a time τ the reward is at most V + max r·T/τ, and its integral differs from that of the home by at most R + T·V.
func (l *linear) restingWeights(earliest, horizon, greatest float64) *weights {
	if !l.factorize(1/earliest, l.meter) {
		return nil
	}
	homes := l.homes()
	away := l.endingAt(homes)
	if !away.factorize(0, l.meter) {
		return nil
	}
	times := away.untilHome(slices.Repeat([]float64{1}, l.size()), homes)
	if times == nil || 100*weighted(l.initial, times) > earliest {
		return nil
	}
	rough := slices.Clone(l.reward)
	away.solve(backward, rough)
	estimate := max(l.atHomes(rough, homes)+floats.Dot(l.initial, rough)/horizon, leastWeight)
	source := slices.Clone(l.reward)
	floats.AddConst(estimate/1024, source)
	rewards := away.untilHome(source, homes)
	if rewards == nil {
		return nil
	}
	most := min(generous*l.atHomes(rewards, homes), greatest)
	w := &weights{instant: vector(l.size()), total: vector(l.size()), bias: vector(l.size()), estimate: min(estimate, greatest) / 16}
	w.until = earliest / 2
	for i, time := range times {
		w.instant[i] = generous * min(most+greatest*time/w.until, greatest)
		w.total[i] = generous * (rewards[i] + most*horizon)
		w.bias[i] = generous * (rewards[i] + most*time)
	}
	return w
}

// homes returns a state of each closed block that is probable on the time scale of the factors.
func (l *linear) homes() (homes []int) {
	occupancy := slices.Clone(l.initial)
	l.solve(forward, occupancy)
	for block, from := range l.blocks[:len(l.blocks)-1] {
		if l.closed[from] {
			homes = append(homes, from+floats.MaxIdx(occupancy[from:l.blocks[block+1]]))
		}
	}
	return homes
}

// atHomes is the greatest V of any home, given each state's reward until a home.
func (l *linear) atHomes(rewards []float64, homes []int) (greatest float64) {
	for _, home := range homes {
		greatest = max(greatest, l.reward[home]+l.within.gather(home, rewards))
	}
	return greatest
}

// endingAt returns a solver for the chain that leaves the given states at once, and for good.
func (l *linear) endingAt(states []int) *linear {
	ending := *l.generator
	ending.exit, ending.leak = slices.Clone(l.exit), slices.Clone(l.leak)
	instantly := 1e20 * floats.Max(l.exit)
	for _, state := range states {
		ending.exit[state] += instantly
		ending.leak[state] += instantly
	}
	return newLinear(&ending, l.meter)
}

// untilHome bounds the integral of a positive source until a home is reached, by an x with −Qx ≥ source away from
// the homes. It returns nil if it finds none.
func (l *linear) untilHome(source []float64, homes []int) []float64 {
	x, padded, weights := slices.Clone(source), vector(l.size()), vector(l.size())
	l.solve(backward, x)
	l.margin(backward, 0, l.rounding, source, x, l.scratch)
	for i, entry := range source {
		padded[i] = entry + 8*l.rounding[i]
		weights[i] = 1 / padded[i]
	}
	l.solveWithin(backward, x, padded, weights, 1.0/16)
	for _, home := range homes {
		l.defect[home] = 0
	}
	scale := 1.0
	for i, defect := range l.defect {
		proven := enclosure.AddDown(padded[i], -generous*defect)
		if !(proven > 0 && x[i] >= 0) {
			return nil
		}
		scale = max(scale, source[i]/proven)
	}
	floats.Scale(generous*scale, x)
	return x
}

// atRest bounds what is lost by taking the distribution for constant from now on: the mass outside the closed
// blocks, as a defect, and how far the reward of the rest can still move.
//
// The flow σ = πQ within a closed block sums to 0, so only the differences between the states' integrals count.
func (m *march) atRest() (reward enclosure.Real, dropped, drift float64) {
	resting := m.term
	for i, mass := range m.distribution {
		if resting[i] = mass; !m.closed[i] {
			resting[i], dropped = 0, dropped+math.Abs(mass)*m.once[i]
		}
	}
	clear(m.source)
	m.apply(forward, 0, m.residual, resting)
	m.margin(forward, 0, m.rounding, m.source, resting, m.scratch)
	m.meter.spend(3 * m.work())
	return m.rewardOf(resting), generous * dropped, generous * (weighted(m.residual, m.weights.bias) + weighted(m.rounding, m.weights.bias))
}

// rest encloses the reward at the times if the chain has come to rest, within an allowance, or else returns nil.
func (m *march) rest(times []float64, allowance float64) []enclosure.Real {
	reward, dropped, drift := m.atRest()
	duration := 1.0
	if m.average {
		duration = m.horizon
	}
	if !(dropped+drift*duration <= 10*allowance+m.spoiled) {
		return nil
	}
	reward = reward.Add(within(drift))
	var values []enclosure.Real
	for _, time := range times {
		value := reward.Add(within(enclosure.AddUp(m.spoiled, dropped)))
		if length := enclosure.Around(time, 4*enclosure.Unit); m.average {
			remaining := length.Sub(enclosure.Around(m.now.High, enclosure.Unit))
			value = m.earned.Add(reward.Mul(remaining)).Add(within(enclosure.AddUp(m.spoiled, dropped))).Div(length)
		}
		values = append(values, value)
	}
	return values
}

// within encloses an error of either sign.
func within(magnitude float64) enclosure.Real {
	return enclosure.Real{Lower: -magnitude, Upper: magnitude}
}

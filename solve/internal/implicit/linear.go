package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// searchDepth is the number of directions that the iteration keeps before it restarts.
	searchDepth = 12
	// mostRestarts ends an iteration that creeps. Its residual is then only larger.
	mostRestarts = 20
)

// A linear solver solves systems in shift − Q. Where the factors are rough, it goes on by the generalized conjugate
// residual method, in a weighted norm.
type linear struct {
	*factors
	meter *meter
	// After a solve, defect bounds the magnitude of the true residual in each state, and rounding is the part of
	// that which no further iteration could remove.
	defect, rounding   []float64
	residual, scratch  []float64
	directions, images [][]float64
}

func newLinear(g *generator, meter *meter) *linear {
	n := g.size()
	return &linear{factors: newFactors(g), meter: meter, defect: vector(n), rounding: vector(n), residual: vector(n), scratch: vector(n)}
}

// weighted is Σ |x|·weights.
func weighted(x, weights []float64) float64 {
	sum := 0.0
	for i, weight := range weights {
		sum += math.Abs(x[i]) * weight
	}
	return sum
}

// solveWithin sets x to about the solution for a source. It aims at a weighted residual below the tolerance.
func (l *linear) solveWithin(side direction, x, source, weights []float64, tolerance float64) {
	copy(x, source)
	l.solve(side, x)
	l.margin(side, l.shift, l.rounding, source, x, l.scratch)
	l.meter.spend(l.solveWork() + 2*l.work())
	tolerance = max(tolerance, weighted(l.rounding, weights)/4)
	refined := false
	for restart, before := 0, math.Inf(1); ; restart++ {
		l.apply(side, l.shift, l.residual, x)
		floats.SubTo(l.residual, source, l.residual)
		size := weighted(l.residual, weights)
		if l.meter.spend(l.work()) || !(size > tolerance) || size > 0.9*before || restart == mostRestarts {
			break
		}
		l.search(side, x, weights, size, tolerance)
		before, refined = size, true
	}
	if refined {
		l.margin(side, l.shift, l.rounding, source, x, l.scratch)
		l.meter.spend(2 * l.work())
	}
	for i, residual := range l.residual {
		l.defect[i] = math.Abs(residual) + l.rounding[i]
	}
}

// search improves x along up to searchDepth directions. It spoils the residual, whose weighted size is given.
func (l *linear) search(side direction, x, weights []float64, size, tolerance float64) {
	scaled := l.scratch // the weighted residual, at a scale where its squares neither overflow nor vanish
	floats.Scale(1/size, floats.MulTo(scaled, l.residual, weights))
	for k := range searchDepth {
		if k == len(l.directions) {
			l.directions, l.images = append(l.directions, vector(l.size())), append(l.images, vector(l.size()))
		}
		direction, image := l.directions[k], l.images[k]
		for i, weight := range weights {
			direction[i] = scaled[i] / weight
		}
		l.solve(side, direction)
		l.apply(side, l.shift, image, direction)
		floats.Mul(image, weights)
		for earlier := range k {
			overlap := floats.Dot(image, l.images[earlier])
			floats.AddScaled(image, -overlap, l.images[earlier])
			floats.AddScaled(direction, -overlap, l.directions[earlier])
		}
		length := math.Sqrt(floats.Dot(image, image))
		if !(length > 0) || math.IsInf(length, 1) {
			return
		}
		floats.Scale(1/length, image)
		floats.Scale(1/length, direction)
		step := floats.Dot(scaled, image)
		floats.AddScaled(x, step*size, direction)
		floats.AddScaled(scaled, -step, image)
		if l.meter.spend(l.solveWork()+l.work()+float64((k+4)*l.size())) || floats.Norm(scaled, 1)*size <= tolerance/2 {
			return
		}
	}
}

// positive solves for a source that is positive everywhere, to a residual that is small beside
// rate·x in each state. The solution is positive too.
func (l *linear) positive(side direction, source []float64, rate float64) []float64 {
	x, weights := slices.Clone(source), vector(l.size())
	l.solve(side, x)
	for i, estimate := range x {
		weights[i] = 1 / max(estimate, leastWeight)
	}
	l.solveWithin(side, x, source, weights, rate/16)
	for i, entry := range x {
		x[i] = max(entry, 1e-3/weights[i])
	}
	return x
}

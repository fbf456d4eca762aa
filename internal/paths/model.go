// Package paths bounds rewards over a short time without ever holding a vector over the whole state space.
//
// A model is a set of parts, each with its own transitions, and events that fire in several parts at once. Its
// generator is then a sum of Kronecker products,
//
//	Q = ⊕ Q_i + Σ λ_t·(⊗ E_t,i − ⊗ D_t,i),   D = diag(E·1),
//
// and so is its randomized step at the rate Λ = Σ λ_i + Σ λ_t, where λ_i is the greatest exit rate of part i. Call
// each product a symbol, and a string of symbols a path. After any path, the distribution is still a product of one
// short vector for each part. The paths up to a length L give the rewards of the first L steps exactly, which is a
// lower bound; the chance of more steps, times the greatest reward, bounds the rest.
//
// Symbols that are local to different parts commute. So only the canonical paths are followed, in which each run
// of local symbols is in the order of the parts, and each counts for all its rearrangements. The time grows
// exponentially with L, and the memory only as L times the states of the parts.
//
// # Source
//
// V. V. Lam, P. Buchholz and W. H. Sanders, "A structured path-based approach for computing transient rewards of
// large CTMCs", QEST 2004. This takes fewer symbols for the same step, drops a path as soon as it is impossible, and
// allows any reward that has a small decision diagram, where the paper has a sum or a product.
package paths

// A Model is a continuous-time Markov chain in Kronecker form.
type Model struct {
	Parts  []Part
	Events []Event
	// Roundoff bounds the relative error of every rate, weight, initial probability and reward.
	Roundoff float64
}

// A Part is a submodel, with the rates of the transitions that concern no other.
type Part struct {
	Initial []float64
	Local   Matrix
}

// An Event takes some parts from x to y, all at once, at its rate times the product of their weights from x_i to y_i.
type Event struct {
	Rate    float64
	Factors []Factor // for distinct parts, one at the least
}

// A Factor is what an event does in one part. A part that only enables the event has a diagonal one.
type Factor struct {
	Part    int
	Weights Matrix
}

// A Matrix is square, sparse and not negative, with one row for each state of a part.
type Matrix [][]Entry

// An Entry is a positive element of a row. A row may name a target more than once.
type Entry struct {
	Target int
	Weight float64
}

func (m Matrix) rowSums() []float64 {
	sums := make([]float64, len(m))
	for state, row := range m {
		for _, entry := range row {
			sums[state] += entry.Weight
		}
	}
	return sums
}

func (m Matrix) isDiagonal() bool {
	for state, row := range m {
		for _, entry := range row {
			if entry.Target != state {
				return false
			}
		}
	}
	return true
}

// plusDiagonal returns (m + diag(extra))/divisor, without the extra entries that are not positive.
func (m Matrix) plusDiagonal(extra []float64, divisor float64) Matrix {
	sum := make(Matrix, len(extra))
	for state := range sum {
		if m != nil {
			for _, entry := range m[state] {
				sum[state] = append(sum[state], Entry{entry.Target, entry.Weight / divisor})
			}
		}
		if extra[state] > 0 {
			sum[state] = append(sum[state], Entry{state, extra[state] / divisor})
		}
	}
	return sum
}

// apply sets out to in·m, and reports whether any of it is positive.
func (m Matrix) apply(out, in []float64) (possible bool) {
	clear(out)
	for state, mass := range in {
		if mass == 0 {
			continue
		}
		for _, entry := range m[state] {
			out[entry.Target] += mass * entry.Weight
			possible = true
		}
	}
	return possible
}

// extent returns the number of entries, and the most that share a row or a column.
func (m Matrix) extent() (entries, widest int) {
	columns := make([]int, len(m))
	for _, row := range m {
		entries, widest = entries+len(row), max(widest, len(row))
		for _, entry := range row {
			columns[entry.Target]++
			widest = max(widest, columns[entry.Target])
		}
	}
	return entries, widest
}

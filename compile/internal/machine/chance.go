package machine

import (
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// The limits on the ways that one step can go, on those times the size of the world, and on the factors in all their
// probabilities.
const (
	maxFactors  = 1 << 18
	maxWays     = 1 << 19
	maxWayCells = 1 << 30
)

// dice lead a random change down one of its ways. The change is written as if it ran once: it asks for choices, and
// multiplies the probability by that of what it was given. Replaying it with every list of choices finds all its ways.
type dice struct {
	choices []choice
	// made is the number of choices that this run has asked for.
	made        int
	probability exact.Number
	// at is the line to blame for too many ways.
	at lang.Span
}

type choice struct{ taken, options int }

var one = exact.Int(1)

// choose returns a number from least to most.
func (d *dice) choose(least, most int) int {
	if least == most {
		return least
	}
	if d.made == len(d.choices) {
		d.choices = append(d.choices, choice{options: most - least + 1})
	}
	d.made++
	return least + d.choices[d.made-1].taken
}

func (d *dice) weigh(probability exact.Number) { d.probability = d.probability.Mul(probability) }

// weighRatio takes in the probability of some ways out of all, where all is positive.
func (d *dice) weighRatio(some, all exact.Number) {
	ratio, _ := some.Div(all)
	d.weigh(ratio)
}

// flip returns true with a probability.
func (d *dice) flip(probability exact.Number) bool {
	switch {
	case probability.IsZero() || probability == one:
		return probability == one
	case d.choose(0, 1) == 0:
		d.weigh(probability)
		return true
	}
	d.weigh(one.Sub(probability))
	return false
}

// advance moves on to the next list of choices, and reports whether there is one.
func (d *dice) advance() bool {
	for last := len(d.choices) - 1; last >= 0; last-- {
		if d.choices[last].taken++; d.choices[last].taken < d.choices[last].options {
			d.choices = d.choices[:last+1]
			return true
		}
	}
	d.choices = d.choices[:0]
	return false
}

// everyWay runs a change once for each way that it can go, and undoes it each time. It stops at a fault.
func (w *world) everyWay(change func()) {
	start := w.checkpoint()
	w.dice.choices = w.dice.choices[:0]
	for ways, more := 1, true; more && w.fault == nil; ways, more = ways+1, w.dice.advance() {
		w.dice.made, w.dice.probability = 0, one
		change()
		if ways > maxWays || ways*len(w.cells) > maxWayCells {
			w.failTooManyWays()
		}
		w.restore(start)
	}
}

func (w *world) failTooManyWays() {
	w.fail(&model.Fault{Diagnostic: lang.Errorf(w.dice.at, "one step here has too many random outcomes to list")})
}

// subsets returns the number of ways to choose k things out of n.
func (w *world) subsets(n, k int) exact.Number {
	const cheapFactors = 8
	if w.factors += max(0, min(k, n-k)-cheapFactors); w.factors > maxFactors {
		w.failTooManyWays()
		return one
	}
	return exact.Binomial(n, k)
}

// independently applies a random change to each copy of a group on its own. The change treats the group that it is
// given as one copy. Its ways are found once, and then the copies are dealt out among them.
func (w *world) independently(n *node, g group, change func(group)) {
	if w.copies(g) == 1 {
		change(g)
		return
	}
	outer, start := w.dice, w.checkpoint()
	w.dice = dice{probability: one, at: outer.at}
	if change(g); w.dice.made == 0 {
		w.dice = outer
		return
	}
	w.restore(start)
	var ways []dice
	w.everyWay(func() {
		change(g)
		ways = append(ways, dice{choices: slices.Clone(w.dice.choices), probability: w.dice.probability, at: outer.at})
	})
	unclaimed := one
	for i := 0; i < len(ways) && g != noGroup && w.fault == nil; i++ {
		copies := w.copies(g)
		if i < len(ways)-1 {
			share, _ := ways[i].probability.Div(unclaimed)
			copies, unclaimed = w.binomial(&outer, copies, share), unclaimed.Sub(ways[i].probability)
		}
		if copies > 0 {
			rest := w.split(n, g, copies)
			w.dice = ways[i]
			change(g)
			g = rest
		}
	}
	w.dice = outer
}

// binomial returns how many of some trials succeed, each with a probability strictly between 0 and 1.
func (w *world) binomial(d *dice, trials int, probability exact.Number) int {
	successes := d.choose(0, trials)
	d.weigh(w.subsets(trials, successes).Mul(power(probability, successes)).Mul(power(one.Sub(probability), trials-successes)))
	return successes
}

// power is xⁿ for a positive x. One that is out of range comes back as a number that cannot be rounded.
func power(x exact.Number, n int) exact.Number {
	result := one
	for ; n > 0; n, x = n/2, x.Mul(x) {
		if n%2 == 1 {
			result = result.Mul(x)
		}
	}
	return result
}

// A draw is a choice at random among the copies at the end of a path.
type draw struct {
	eligible condition
	take     func(*world, group)
}

// pick takes k of the eligible copies in one copy of a group, or all if there are fewer. Each set of k is as likely as
// any other, so the number that falls to each inner group is hypergeometric.
func (w *world) pick(g group, path []*node, k int, d draw) {
	left := w.count(g, path, d.eligible)
	if k >= left {
		w.each(g, path, 1, func(g group, _ int) {
			if d.eligible(w, g) {
				d.take(w, g)
			}
		})
		return
	}
	for inner := w.first(path[0], g); k > 0 && inner != noGroup; {
		following := w.next(inner) // before the group is split
		each := w.count(inner, path[1:], d.eligible)
		here := each * w.copies(inner)
		least, most := max(0, k-(left-here)), min(k, here)
		taken := w.dice.choose(least, most)
		if least < most {
			few, many := min(here, k), max(here, k) // the distribution is the same either way round
			w.dice.weighRatio(w.subsets(many, taken).Mul(w.subsets(left-many, few-taken)), w.subsets(left, few))
		}
		w.spread(inner, path, each, taken, d)
		inner, left, k = following, left-here, k-taken
	}
}

// spread takes k eligible copies from a group of path[0], which has so many in each of its own copies. It chooses how
// many of its copies give up i of them, for each i in turn.
func (w *world) spread(g group, path []*node, each, k int, d draw) {
	copies := w.copies(g)
	random := 0 < k && k < copies*each && copies > 1 && each > 1
	ways, all := one, one
	if random {
		all = w.subsets(copies*each, k)
	}
	for i := min(each, k); k > 0; i-- {
		givers := w.dice.choose(max(0, k-(i-1)*copies), min(copies, k/i))
		if givers == 0 {
			continue
		}
		if random {
			ways = ways.Mul(w.subsets(copies, givers)).Mul(power(w.subsets(each, i), givers))
		}
		rest := w.split(path[0], g, givers)
		w.independently(path[0], g, func(g group) { w.pick(g, path[1:], i, d) })
		g, copies, k = rest, copies-givers, k-givers*i
	}
	w.dice.weighRatio(ways, all)
}

package machine

import (
	"math"
	"slices"
	"sort"

	"github.com/relc/relc/lang"
)

// maxStateBits is the size of the largest packed state.
const maxStateBits = 1 << 20

// A packing is a way to write a collection.
type packing int

const (
	listed  packing = iota // the code of each copy in turn
	sorted                 // the same, from the greatest code to the least
	tallied                // the number of copies with each code of a dictionary, but for its first
)

// A layout is how a node is packed.
//
// A code starts with a flag for being active, if the node has spares. A component's goes on with the number of its
// state and phases. A block's goes on with a flag for awaiting replacement, if it is replaced; its vars, each counted
// cyclically from its initial value; and the collections of its parts. After a flag for awaiting, all is 0.
type layout struct {
	codeWidth int
	// phases is the number of combinations of phases in each state of a component, and firstLocal their running total.
	phases, firstLocal []int
	// varOffsets and offset, that of the collection in the parent, are counted from the start of a code.
	varOffsets []int
	offset     int
	// start is where the collection is in the state, for a node that is fixed or outermost.
	start int

	packing      packing
	width        int
	counterWidth int
	// dictionary holds, in rising order, every code that a tallied node can have; failures has the class of each.
	dictionary []uint64
	failures   []int
}

func (n *node) flagWidth() int { return boolToInt(n.hasSpares()) + boolToInt(n.replaced) }

func (n *node) varWidth(i int) int { return widthFor(n.varValues(i)) }

func (n *node) varValues(i int) int { return int(n.vars[i].High-n.vars[i].Low) + 1 }

func (m *Machine) layOut(options Options) error {
	planner := planner{options: options, lexicon: newLexicon(m.compiler)}
	if tooLarge := planner.layOut(m.root); tooLarge != nil {
		advice := "give it fewer copies, or less state in each"
		if options.BlocksApart {
			advice = "count the copies with `--symmetry full`"
		}
		return lang.Diagnostics{lang.Errorf(tooLarge.part.Span, "one state of `%s` would take more than %d kB; %s", tooLarge.part.Name, maxStateBits>>13, advice)}
	}
	m.words = max(1, wordsFor(m.root.width))
	m.root.visit(func(n *node) {
		if n.parent != nil && n.parent.fixed {
			n.start = n.parent.start + n.offset
		}
	})
	return nil
}

type planner struct {
	options Options
	lexicon *lexicon
}

// layOut lays out a node and all inside it. It returns the node that is too large, if one is.
func (p planner) layOut(n *node) *node {
	n.codeWidth = n.flagWidth()
	if !n.isBlock() {
		n.firstLocal = make([]int, len(n.phases)+1)
		for state, phases := range n.phases {
			n.firstLocal[state+1] = n.firstLocal[state] + phases
		}
		n.codeWidth += widthFor(n.locals())
	}
	for i := range n.vars {
		n.varOffsets = append(n.varOffsets, n.codeWidth)
		n.codeWidth += n.varWidth(i)
	}
	for _, child := range n.children {
		if tooLarge := p.layOut(child); tooLarge != nil {
			return tooLarge
		}
		child.offset = n.codeWidth
		if n.codeWidth += child.width; n.codeWidth > maxStateBits {
			return n
		}
	}
	if p.choosePacking(n); n.width > maxStateBits {
		return n
	}
	return nil
}

func (p planner) choosePacking(n *node) {
	n.packing, n.width, n.counterWidth = sorted, n.copies*n.codeWidth, widthFor(n.copies+1)
	apart := p.options.BlocksApart && (n.isBlock() || p.options.ComponentsApart)
	if n.copies == 1 || apart && n.codeWidth > 0 {
		n.packing = listed
		return
	}
	codes := p.lexicon.codes(n, n.width/n.counterWidth+1)
	if len(codes) == 0 {
		return
	}
	n.packing, n.width, n.dictionary = tallied, (len(codes)-1)*n.counterWidth, codes
	var w world
	for i := range codes {
		n.failures = append(n.failures, w.failuresOfCopy(n, place{codes[i : i+1], 0}))
	}
}

// locals is the number of a component's combinations of state and phases.
func (n *node) locals() int { return n.firstLocal[len(n.phases)] }

// stateOf splits the number of a component's state and phases.
func (n *node) stateOf(local int) (state, phases int) {
	if n.locals() == len(n.phases) {
		return local, 0
	}
	state = sort.SearchInts(n.firstLocal, local+1) - 1
	return state, local - n.firstLocal[state]
}

// entryOf returns the index of a code in the dictionary.
func (n *node) entryOf(code uint64) int {
	entry, found := slices.BinarySearch(n.dictionary, code)
	if !found {
		panic("machine: a settled copy of " + n.part.Path() + " is not in its dictionary")
	}
	return entry
}

// counter returns the offset in the collection of the counter of an entry, which must not be the first.
func (n *node) counter(entry int) int { return (entry - 1) * n.counterWidth }

// A run is the copies of a collection that have one code. Its position is an entry of the dictionary, or the place of
// its first copy in the list. Copies that are told apart make a run each.
type run struct{ position, copies int }

// appendRuns appends the runs of a packed collection.
func (n *node) appendRuns(runs []run, collection place) []run {
	switch n.packing {
	case listed:
		for i := range n.copies {
			runs = append(runs, run{i, 1})
		}
	case sorted:
		for first, end := 0, 0; first < n.copies; first = end {
			end = n.endOfRun(collection, first)
			runs = append(runs, run{first, end - first})
		}
	case tallied:
		rest := n.copies
		for at := collection.nextOne(0, n.width); at < n.width; {
			entry := int(uint32(at)/uint32(n.counterWidth)) + 1
			copies := int(getBits(collection.words, collection.at+n.counter(entry), n.counterWidth))
			runs, rest = append(runs, run{entry, copies}), rest-copies
			at = collection.nextOne(n.counter(entry+1), n.width)
		}
		if rest > 0 {
			runs = append(runs, run{0, rest})
		}
	}
	return runs
}

func (n *node) endOfRun(collection place, first int) int {
	code := n.codeAt(collection, first)
	differs := func(i int) bool { return code.compare(n.codeAt(collection, first+1+i), n.codeWidth) != 0 }
	if first+1 == n.copies || differs(0) {
		return first + 1
	}
	return first + 1 + sort.Search(n.copies-first-1, differs)
}

// codeAt returns the code at a position of a packed collection.
func (n *node) codeAt(collection place, position int) place {
	if n.packing == tallied {
		return place{n.dictionary, position * wordBits}
	}
	return collection.plus(position * n.codeWidth)
}

// resort gives one copy of the i-th run of a sorted collection a new code. It moves the gap that the copy leaves past
// one run at a time. The runs describe the source, of which the target starts as a copy.
func (n *node) resort(target, source place, runs []run, i int, code place) {
	direction := n.codeAt(source, runs[i].position).compare(code, n.codeWidth)
	edge := func(r run) int { return r.position + (r.copies-1)*max(direction, 0) }
	for next := i + direction; direction != 0 && 0 <= next && next < len(runs); i, next = next, next+direction {
		passed := n.codeAt(source, runs[next].position)
		if passed.compare(code, n.codeWidth) != direction {
			break
		}
		n.codeAt(target, edge(runs[i])).copyFrom(passed, n.codeWidth)
	}
	n.codeAt(target, edge(runs[i])).copyFrom(code, n.codeWidth)
}

// Log10States returns the logarithm of the number of states that the layout has room for, reachable or not.
func (m *Machine) Log10States() float64 { return m.root.logCollections() / math.Ln10 }

// logCollections is the natural logarithm of the number of ways in which the copies of a node can have their codes.
func (n *node) logCollections() float64 {
	const many = 20 // the logarithm of a number of codes beside which copies are few
	logCodes, copies := n.logCodes(), float64(n.copies)
	if n.packing == listed {
		return copies * logCodes
	}
	logFactorial := func(x float64) float64 {
		y, _ := math.Lgamma(x + 1)
		return y
	}
	if logCodes > many {
		return copies*(logCodes+copies*math.Exp(-logCodes)) - logFactorial(copies)
	}
	codes := math.Round(math.Exp(logCodes))
	return logFactorial(codes+copies-1) - logFactorial(copies) - logFactorial(codes-1)
}

func (n *node) logCodes() (total float64) {
	if n.packing == tallied {
		return math.Log(float64(len(n.dictionary)))
	}
	if !n.isBlock() {
		total = math.Log(float64(n.locals()))
	}
	for i := range n.vars {
		total += math.Log(float64(n.varValues(i)))
	}
	for _, child := range n.children {
		total += child.logCollections()
	}
	if n.hasSpares() {
		total += math.Ln2
	}
	if n.replaced {
		total += math.Log1p(math.Exp(-total))
	}
	return total
}

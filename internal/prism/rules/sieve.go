package rules

import (
	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

const (
	blockSize = 64
	// maxTable is the most values that a variable may have for its tests to be tabulated.
	maxTable = 256
)

// A block tells which of up to blockSize commands pass their tests of single variables.
type block struct {
	commands uint64
	tables   []table
}

// A table has, for each content of a variable's field, the commands that it rules out.
type table struct {
	variable *expr.Variable
	excluded []uint64
}

func (b *block) candidates(state statespace.State) uint64 {
	left := b.commands
	for i := range b.tables {
		t := &b.tables[i]
		left &^= t.excluded[t.variable.Field(state)]
	}
	return left
}

// A sieve sorts the guards of commands into blocks.
type sieve struct {
	compiler *expr.Compiler
	blocks   []block
	added    int
	tables   map[*expr.Variable][]uint64 // those of the last block
	state    statespace.State
	frame    expr.Frame
}

func newSieve(compiler *expr.Compiler, words int) *sieve {
	return &sieve{compiler: compiler, state: make(statespace.State, words)}
}

// add tabulates what it can of the next command's guard, and returns the rest, or nil.
func (s *sieve) add(guard *expr.Expr) func(*expr.Frame) bool {
	if s.added%blockSize == 0 {
		s.blocks, s.tables = append(s.blocks, block{}), map[*expr.Variable][]uint64{}
	}
	command := uint64(1) << (s.added % blockSize)
	s.blocks[len(s.blocks)-1].commands |= command
	s.added++
	var rest []*expr.Expr
	for _, test := range guard.Conjuncts() {
		if value, constant := test.Constant(); (!constant || value == 0) && !s.tabulate(test, command) {
			rest = append(rest, test)
		}
	}
	if rest == nil {
		return nil
	}
	return s.compiler.Bool(expr.Join(expr.And, lang.Span{}, rest))
}

// tabulate reports false for a test that does not fit a table, or that fails for some value: the tests before it
// may be there to prevent that.
func (s *sieve) tabulate(test *expr.Expr, command uint64) bool {
	v := test.OnlyVariable()
	if v == nil || v.Width() >= maxTable {
		return false
	}
	if s.tables[v] == nil {
		s.tables[v] = make([]uint64, v.Width()+1)
		last := &s.blocks[len(s.blocks)-1]
		last.tables = append(last.tables, table{v, s.tables[v]})
	}
	holds, excluded := s.compiler.Bool(test), s.tables[v]
	for field := range excluded {
		v.Set(s.state, v.Low+int64(field))
		s.frame.Enter(s.state)
		passes := holds(&s.frame)
		if s.frame.Fault != nil {
			return false
		}
		if !passes {
			excluded[field] |= command
		}
	}
	return true
}

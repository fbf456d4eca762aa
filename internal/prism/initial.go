package prism

import (
	"slices"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/statespace"
)

// An initialSearch backtracks over the values of the variables, until it has found two states or spent its budget.
type initialSearch struct {
	variables []*expr.Variable
	tests     [][]func(*expr.Frame) bool // those that can be decided once so many variables have their values
	state     statespace.State
	frame     expr.Frame
	budget    int
	found     []statespace.State
}

func newInitialSearch(compiler *expr.Compiler, variables []*expr.Variable, condition *expr.Expr, words int) *initialSearch {
	const tests = 1 << 22
	s := &initialSearch{
		variables: variables, tests: make([][]func(*expr.Frame) bool, len(variables)+1),
		state: make(statespace.State, words), budget: tests,
	}
	rank := map[*expr.Variable]int{}
	for i, v := range variables {
		rank[v] = i + 1
	}
	for _, test := range condition.Conjuncts() {
		needed := 0
		for _, v := range test.Variables() {
			needed = max(needed, rank[v])
		}
		s.tests[needed] = append(s.tests[needed], compiler.Bool(test))
	}
	return s
}

func (s *initialSearch) over() bool { return len(s.found) > 1 || s.budget < 0 || s.frame.Fault != nil }

func (s *initialSearch) extend(assigned int) {
	s.frame.Enter(s.state)
	s.budget -= 1 + len(s.tests[assigned])
	for _, holds := range s.tests[assigned] {
		if !holds(&s.frame) || s.frame.Fault != nil {
			return
		}
	}
	if assigned == len(s.variables) {
		s.found = append(s.found, slices.Clone(s.state))
		return
	}
	v := s.variables[assigned]
	for value := v.Low; value <= v.High && !s.over(); value++ {
		v.Set(s.state, value)
		s.extend(assigned + 1)
	}
}

package independent

import "github.com/relc/relc/internal/model"

// A survey tells which groups expressions read, once nothing more is to be coupled.
type survey struct {
	*coupling
	homes map[model.Expr]*group
}

func newSurvey(c *coupling) *survey { return &survey{c, map[model.Expr]*group{}} }

// several stands for more than one instance of a group.
var several = &group{}

// home is the one group that an expression reads, or nil if it reads none, or several.
func (s *survey) home(e model.Expr) *group {
	home, known := s.homes[e]
	if known {
		return home
	}
	operands := e.Operands()
	if ref, ok := e.(*model.Ref); ok {
		home, operands = s.homeOfRef(ref)
	}
	for _, operand := range operands {
		if next := s.home(operand); home == nil {
			home = next
		} else if next != nil && next != home {
			home = several
		}
	}
	s.homes[e] = home
	return home
}

func (s *survey) homeOfRef(ref *model.Ref) (home *group, definitions []model.Expr) {
	switch {
	case ref.Copies() == 0:
		return nil, nil
	case s.crossed(ref) != nil:
		return several, nil
	case s.stateOf(ref) != nil:
		return s.stateOf(ref), nil
	case s.fused[ref.Part]:
		return s.parts.of(ref.Part), ref.Definitions()
	}
	return nil, ref.Definitions()
}

// inOne returns the group of an expression that reads exactly one.
func (s *survey) inOne(e model.Expr) (*group, bool) {
	home := s.home(e)
	return home, home != nil && home != several
}

// inOneCopy returns a Ref as it is read in one copy of the separable part that it crosses, or nil if it crosses none.
func (s *survey) inOneCopy(e model.Expr) (within *model.Ref, part *model.Part) {
	if ref, ok := e.(*model.Ref); ok {
		if part = s.crossed(ref); part != nil {
			within = new(*ref)
			within.From = part
		}
	}
	return within, part
}

// unfolded is the definition of a Ref to a single copy that does not read state directly.
func unfolded(ref *model.Ref) model.Expr {
	if ref.Attribute == model.IsDown {
		return &model.Not{Operand: ref.Part.Up}
	}
	return ref.Definitions()[0]
}

// copiesOf counts the values that items stand for.
func copiesOf(items []model.Expr) (copies int) {
	for _, item := range items {
		copies += model.CopiesOf(item)
	}
	return copies
}

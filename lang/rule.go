package lang

// A Rule is what all timed lines share: `Timing when When by By { Actions }`.
type Rule struct {
	Timing  Timing
	When    Expr        // optional
	By      *Assignment // optional
	Actions []Action
}

// A Timing is `at Value`, `after Value` or `after erlang(Phases, Value)`.
type Timing struct {
	Span
	After  bool // Value is a mean time, not a rate
	Value  Expr
	Phases Expr // optional, and only with After
}

// An Assignment gives a job to a crew: `by Crew priority Priority`.
type Assignment struct {
	Span
	Crew     *Path
	Priority Expr // optional
}

// A Share is `coverage Value within Within` or `common cause Value within Within`.
type Share struct {
	Span
	Value  Expr
	Within *Name // optional; may be "system"
}

// A Fails is `fails Mode Rule`, with the clauses that only a failure takes.
type Fails struct {
	Span
	Mode *Name // optional
	Rule
	Coverage    *Share  // optional
	CommonCause *Share  // optional
	Dormant     *Timing // optional
}

// A Repaired is `repaired Mode Rule`.
type Repaired struct {
	Span
	Mode *Name // optional
	Rule
}

// An Arrow is `From -> To Rule`.
type Arrow struct {
	Span
	From, To Name
	Rule
}

// An Event is `event Name Rule`.
type Event struct {
	Span
	Name Name
	Rule
}

// A Replaced is `replaced Rule`, without actions.
type Replaced struct {
	Span
	Rule
}

func (*Fails) statement()    {}
func (*Repaired) statement() {}
func (*Arrow) statement()    {}
func (*Event) statement()    {}
func (*Replaced) statement() {}

// An Action is one of [*Move], [*Set], [*If] and [*Chance].
type Action interface {
	Node
	action()
}

// A Move is `Count of Path: From -> To`.
type Move struct {
	Span
	Count    Expr // nil moves every such component
	Path     *Path
	From, To Name
}

// A Set is `Var = Value`.
type Set struct {
	Span
	Var   *Path
	Value Expr
}

// An If is `if Condition { Then } else { Else }`. In a chain, Else holds the
// next branch as its only action.
type If struct {
	Span
	Condition  Expr
	Then, Else []Action
}

// A Chance is `with probability Probability { Then } else { Else }`.
type Chance struct {
	Span
	Probability Expr
	Then, Else  []Action
}

func (*Move) action()   {}
func (*Set) action()    {}
func (*If) action()     {}
func (*Chance) action() {}

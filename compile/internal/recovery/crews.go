package recovery

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
)

// isChore reports whether a line is a job that W does not count: an event, or a line of a component that is ok.
func isChore(line *model.Line) bool {
	return line.Kind == model.Event || line.Kind != model.Replaced && line.From == model.OK
}

func (p *proof) priorityOf(line *model.Line) enclosure.Real {
	if line.Priority == nil {
		return enclosure.Exact(math.Inf(1))
	}
	return p.ranges.Of(line.Priority)
}

// shareCrews finds how much of a worker each crew has left for counted work when all its chores are pending.
func (p *proof) shareCrews() {
	jobs := map[*model.Crew][]*model.Line{}
	for _, line := range p.lines {
		if line.Crew != nil {
			jobs[line.Crew] = append(jobs[line.Crew], line)
		}
	}
	for crew, lines := range jobs {
		p.service[crew] = p.serviceOf(crew, lines)
	}
}

func (p *proof) serviceOf(crew *model.Crew, lines []*model.Line) float64 {
	last := 0.0 // the priority of the least urgent work that may be counted
	for _, line := range lines {
		if !runsWith(crew.Owner, line.Owner) {
			return 0
		}
		if !isChore(line) || line.Kind != model.Event && len(p.ofPart[line.Owner].places[model.OK]) > 1 {
			last = max(last, p.priorityOf(line).Upper)
		}
	}
	workers, rivals := float64(crew.Workers), 1.0
	for _, line := range lines {
		shared := crew.Owner
		for !line.Owner.Within(shared) {
			shared = shared.Parent
		}
		switch first := p.priorityOf(line).Lower; {
		case !isChore(line):
		case first < last:
			workers -= copiesOf(line.Owner, shared)
		case first == last:
			rivals += copiesOf(line.Owner, shared)
		}
	}
	return min(1, enclosure.DivDown(max(workers, 0), rivals))
}

package machine

import "github.com/relc/relc/internal/model"

type crew struct {
	index, workers int
	// home is the nearest node around the crew that has several copies, or else the root. There is one crew in each
	// copy of its home, and all its jobs are inside.
	home *node
}

func (c *compiler) crew(source *model.Crew) *crew {
	if source == nil || c.crews[source] != nil {
		return c.crews[source]
	}
	owner := source.Owner
	for owner.Parent != nil && (c.nodes[owner] == nil || c.nodes[owner].copies == 1) {
		owner = owner.Parent
	}
	c.crews[source] = &crew{index: c.machine.crews, workers: source.Workers, home: c.nodes[owner]}
	c.machine.crews++
	return c.crews[source]
}

// A level is the jobs of one priority for one crew.
type level struct {
	crew     *crew
	home     group
	priority int
}

type posting struct {
	level
	jobs int
}

// A board collects the jobs of crews. The zero value is empty.
type board struct {
	byCrew [][]posting
	busy   []int // the crews that have jobs
}

func (b *board) clear() {
	for _, index := range b.busy {
		b.byCrew[index] = b.byCrew[index][:0]
	}
	b.busy = b.busy[:0]
}

func (b *board) post(l level, jobs int) {
	index := l.crew.index
	if index >= len(b.byCrew) {
		b.byCrew = append(b.byCrew, make([][]posting, index+1-len(b.byCrew))...)
	}
	postings := b.byCrew[index]
	for i := range postings {
		if postings[i].level == l {
			postings[i].jobs += jobs
			return
		}
	}
	if len(postings) == 0 {
		b.busy = append(b.busy, index)
	}
	b.byCrew[index] = append(postings, posting{l, jobs})
}

// share returns the fraction of its rate at which each job of a level runs. The level must have been posted.
func (b *board) share(l level) (workers, jobs int) {
	workers = l.crew.workers
	for _, p := range b.byCrew[l.crew.index] {
		switch {
		case p.home != l.home:
		case p.priority < l.priority:
			workers -= p.jobs
		case p.priority == l.priority:
			jobs = p.jobs
		}
	}
	if workers >= jobs {
		return 1, 1
	}
	return max(workers, 0), jobs
}

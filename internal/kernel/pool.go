package kernel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// patience is how long a goroutine polls before it sleeps. It spans the gap between two steps of a solver, and is
// little to lose when the processors are shared.
const patience = 50 * time.Microsecond

// A Pool is a set of persistent workers, of which the calling goroutine is one. The others start when they are
// first needed. A nil Pool does all work in the caller. A Pool serves one goroutine at a time.
type Pool struct {
	workers int
	helpers []chan *job
}

type job struct {
	do           func(worker, task int)
	tasks        int64
	taken, ended atomic.Int64
	done         chan struct{}
}

// NewPool returns a pool of the given size, or with one worker for each processor if that is not positive.
// It never has more workers than processors.
func NewPool(workers int) *Pool {
	if processors := runtime.GOMAXPROCS(0); workers <= 0 || workers > processors {
		workers = processors
	}
	return &Pool{workers: workers}
}

// Workers is the size of the pool.
func (p *Pool) Workers() int {
	if p == nil {
		return 1
	}
	return p.workers
}

// Run calls do once for each task from 0 to tasks − 1, and returns when all have ended. Tasks are handed out in
// order to whichever worker is free; worker is below Workers, and serves to pick scratch memory. A task must not
// use the pool.
func (p *Pool) Run(tasks int, do func(worker, task int)) {
	if tasks <= 1 || p.Workers() == 1 {
		for task := range tasks {
			do(0, task)
		}
		return
	}
	work := &job{do: do, tasks: int64(tasks), done: make(chan struct{}, 1)}
	for helper := range min(p.workers, tasks) - 1 {
		p.offer(helper, work)
	}
	work.join(0)
	receive(work.done)
}

// Split runs do on consecutive ranges of the given length that together cover 0 to n − 1.
func (p *Pool) Split(n, length int, do func(worker, from, to int)) {
	p.Run((n+length-1)/length, func(worker, task int) { do(worker, task*length, min(n, (task+1)*length)) })
}

// Close ends the pool's goroutines. They start anew if it is used again.
func (p *Pool) Close() {
	if p == nil {
		return
	}
	for _, jobs := range p.helpers {
		close(jobs)
	}
	p.helpers = nil
}

// offer never waits: a helper that gets no processor in time simply finds nothing left to do.
func (p *Pool) offer(helper int, work *job) {
	if helper == len(p.helpers) {
		p.helpers = append(p.helpers, make(chan *job, 1))
		go serve(helper+1, p.helpers[helper])
	}
	select {
	case <-p.helpers[helper]: // a job that ended without this helper
	default:
	}
	p.helpers[helper] <- work
}

func serve(worker int, jobs <-chan *job) {
	for work := receive(jobs); work != nil; work = receive(jobs) {
		work.join(worker)
	}
}

func (j *job) join(worker int) {
	for task := j.taken.Add(1) - 1; task < j.tasks; task = j.taken.Add(1) - 1 {
		j.do(worker, int(task))
		if j.ended.Add(1) == j.tasks {
			j.done <- struct{}{}
		}
	}
}

// receive polls a buffered channel for a short while, then sleeps on it.
func receive[T any](from <-chan T) T {
	for start := time.Now(); len(from) == 0 && time.Since(start) < patience; {
	}
	return <-from
}

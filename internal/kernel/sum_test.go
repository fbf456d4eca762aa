package kernel

import (
	"math/rand/v2"
	"sync/atomic"
	"testing"
)

func TestSumsKeepTheirErrorForAnyWorkers(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var alone *Pool
	pool := &Pool{workers: 3}
	defer pool.Close()
	for _, n := range []int{0, 1, 3, 127, 129, 1000, sumPiece + 1, 3*sumPiece + 7} {
		x, y, y4 := randomVector(random, n), randomVector(random, n), make([]Quad, n)
		total, product := exact(0), exact(0)
		for i := range x {
			y4[i] = Quad{1, y[i], 0, y[i]}
			total.Add(total, exact(x[i]))
			product.Add(product, exact(0).Mul(exact(x[i]), exact(y[i])))
		}
		four := pool.Dot4(x, y4)
		if pool.Sum(x) != alone.Sum(x) || pool.Dot(x, y) != alone.Dot(x, y) || four != alone.Dot4(x, y4) {
			t.Errorf("n = %d: workers changed a sum", n)
		}
		for i, got := range []float64{pool.Sum(x), four[0], pool.Dot(x, y), four[1], four[3]} {
			want := product
			if i < 2 {
				want = total
			}
			if scaled(want, SumError(n)).Cmp(exact(got)) < 0 || scaled(want, -SumError(n)).Cmp(exact(got)) > 0 {
				t.Errorf("n = %d, sum %d: got %g, want %.20g", n, i, got, want)
			}
		}
	}
}

func TestPoolRunsEachTaskOnceOnAWorkerOfItsOwn(t *testing.T) {
	pool := &Pool{workers: 7}
	defer pool.Close()
	busy := make([]atomic.Bool, pool.Workers())
	for round := range 2000 {
		runs := make([]int, round%23)
		pool.Run(len(runs), func(worker, task int) {
			if busy[worker].Swap(true) {
				t.Errorf("worker %d has two tasks", worker)
			}
			runs[task]++
			busy[worker].Store(false)
		})
		for task, count := range runs {
			if count != 1 {
				t.Fatalf("task %d of %d ran %d times", task, len(runs), count)
			}
		}
		if round%500 == 0 {
			pool.Close()
		}
	}
}

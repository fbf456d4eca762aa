package block

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/relc/relc/internal/kernel"
)

// draw makes a matrix and an input of small whole numbers, on which every kernel is exact. One number is left
// unwritten on either side of each row's run.
func draw(random *rand.Rand, rows, longest, width int) (Matrix, []float64) {
	in := Make(rows*width + 3)
	for i := range in {
		in[i] = float64(random.IntN(100))
	}
	var matrix Matrix
	for row := range rows {
		for range random.IntN(longest + 1) {
			matrix.Add(random.IntN(rows)*width, float64(random.IntN(10)))
		}
		matrix.EndRow(1 + row*(width+1))
		matrix.rows[row].In = random.IntN(4)
	}
	return matrix, in
}

func sentinels(rows, width int) []float64 { return slices.Repeat([]float64{-1}, 1+rows*(width+1)) }

func byDefinition(matrix Matrix, in []float64, width int) []float64 {
	out := sentinels(len(matrix.rows), width)
	for _, row := range matrix.rows {
		clear(out[row.Out:][:width])
		for _, term := range matrix.terms[row.First:row.End] {
			for column := range width {
				out[row.Out+column] += term.weight * in[row.In+term.offset+column]
			}
		}
	}
	return out
}

func TestEveryKernelComputesTheProduct(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for width := Line; width <= 2*Stripe+Line; width += Line {
		for _, rows := range []int{1, 13} {
			matrix, in := draw(random, rows, 5, width)
			want := byDefinition(matrix, in, width)
			for _, kernel := range implementations {
				got := sentinels(rows, width)
				kernel.apply(got, in, matrix.terms, matrix.rows, width)
				if !slices.Equal(got, want) {
					t.Errorf("%s is wrong on %d rows of width %d", kernel.name, rows, width)
				}
			}
		}
	}
}

func TestWorkersShareTheRows(t *testing.T) {
	const rows, width = 3001, 40
	matrix, in := draw(rand.New(rand.NewPCG(3, 4)), rows, 12, width)
	pool := kernel.NewPool(3)
	defer pool.Close()
	got := sentinels(rows, width)
	matrix.Apply(pool, got, in, width)
	if !slices.Equal(got, byDefinition(matrix, in, width)) {
		t.Error("the product is wrong")
	}
}

func TestMakeAligns(t *testing.T) {
	for length := 1; length < 100; length++ {
		if numbers := Make(length); len(numbers) != length || uintptr(unsafe.Pointer(&numbers[0]))%64 != 0 {
			t.Errorf("Make(%d) has length %d and lies at %p", length, len(numbers), numbers)
		}
	}
}

func BenchmarkApply(b *testing.B) {
	const rows = 2000
	for _, width := range []int{8, 32, 64} {
		matrix, in := draw(rand.New(rand.NewPCG(5, 6)), rows, 20, width)
		for row := range matrix.rows {
			matrix.rows[row].In, matrix.rows[row].Out = 0, row*width
		}
		out := Make(rows * width)
		for _, kernel := range implementations {
			b.Run(fmt.Sprintf("%s/%d", kernel.name, width), func(b *testing.B) {
				for b.Loop() {
					kernel.apply(out, in, matrix.terms, matrix.rows, width)
				}
				b.ReportMetric(float64(b.N*len(matrix.terms)*width)/b.Elapsed().Seconds()/1e9, "Gmadd/s")
			})
		}
	}
}

//go:build !purego

package block

import "golang.org/x/sys/cpu"

// vectorized lists the kernels that this processor can run, fastest first.
func vectorized() []implementation {
	var found []implementation
	if cpu.X86.HasAVX512F {
		found = append(found, implementation{"AVX-512", 8, stripeAVX512})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		found = append(found, implementation{"AVX2", 4, stripeAVX2})
	}
	return found
}

//go:noescape
func stripeAVX512(out, in []float64, terms []term, rows []Row, width int)

//go:noescape
func stripeAVX2(out, in []float64, terms []term, rows []Row, width int)

//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func (b *block) step(out, in []float64) {
	if cpu.X86.HasAVX {
		stepAVX(b, &out[0], &in[0])
	} else {
		b.stepPortably(out, in)
	}
}

func (b *block) step4(out, in []Quad) {
	if cpu.X86.HasAVX {
		step4AVX(b, &out[0], &in[0])
	} else {
		b.step4Portably(out, in)
	}
}

//go:noescape
func stepAVX(b *block, out, in *float64)

//go:noescape
func step4AVX(b *block, out, in *Quad)

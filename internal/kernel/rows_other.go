//go:build !amd64 || purego

package kernel

func (b *block) step(out, in []float64) { b.stepPortably(out, in) }

func (b *block) step4(out, in []Quad) { b.step4Portably(out, in) }

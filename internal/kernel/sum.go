package kernel

import (
	"math/bits"

	"github.com/relc/relc/internal/enclosure"
)

const (
	sumLeaf  = 128     // terms that are added in four running sums; longer ranges are halved
	sumPiece = 1 << 15 // terms in a worker's task
)

// SumError bounds the relative error of Sum, Dot and Dot4 on n terms that are not negative; for terms of both signs
// it is a share of the sum of their magnitudes. Products that underflow add at most Flushed in all.
func SumError(n int) float64 {
	return enclosure.Roundings(min(n, sumLeaf/4+6+bits.Len(uint(n/sumLeaf))))
}

// Sum adds up a vector.
func (p *Pool) Sum(x []float64) float64 {
	if len(x) <= sumPiece {
		return sum(x)
	}
	parts := make([]float64, (len(x)+sumPiece-1)/sumPiece)
	p.Split(len(x), sumPiece, func(_, from, to int) { parts[from/sumPiece] = sum(x[from:to]) })
	return foldPairs(parts, add)
}

// Dot is the dot product of two vectors of one length.
func (p *Pool) Dot(x, y []float64) float64 {
	if len(x) <= sumPiece {
		return dot(x, y)
	}
	parts := make([]float64, (len(x)+sumPiece-1)/sumPiece)
	p.Split(len(x), sumPiece, func(_, from, to int) { parts[from/sumPiece] = dot(x[from:to], y[from:to]) })
	return foldPairs(parts, add)
}

// Dot4 is the dot product of x with each of four interleaved vectors.
func (p *Pool) Dot4(x []float64, y []Quad) Quad {
	if len(x) <= sumPiece {
		return dot4(x, y)
	}
	parts := make([]Quad, (len(x)+sumPiece-1)/sumPiece)
	p.Split(len(x), sumPiece, func(_, from, to int) { parts[from/sumPiece] = dot4(x[from:to], y[from:to]) })
	return foldPairs(parts, add4)
}

func add(x, y float64) float64 { return x + y }

func add4(x, y Quad) Quad { return Quad{x[0] + y[0], x[1] + y[1], x[2] + y[2], x[3] + y[3]} }

func foldPairs[T any](parts []T, add func(T, T) T) T {
	if len(parts) == 1 {
		return parts[0]
	}
	half := len(parts) / 2
	return add(foldPairs(parts[:half], add), foldPairs(parts[half:], add))
}

func sum(x []float64) float64 {
	if len(x) > sumLeaf {
		half := len(x) / 2
		return sum(x[:half]) + sum(x[half:])
	}
	var a, b, c, d float64
	for ; len(x) >= 4; x = x[4:] {
		a, b, c, d = a+x[0], b+x[1], c+x[2], d+x[3]
	}
	for _, rest := range x {
		a += rest
	}
	return (a + b) + (c + d)
}

func dot(x, y []float64) float64 {
	if len(x) > sumLeaf {
		half := len(x) / 2
		return dot(x[:half], y[:half]) + dot(x[half:], y[half:])
	}
	var a, b, c, d float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		a, b, c, d = a+x[0]*y[0], b+x[1]*y[1], c+x[2]*y[2], d+x[3]*y[3]
	}
	for i, rest := range x {
		a += rest * y[i]
	}
	return (a + b) + (c + d)
}

func dot4(x []float64, y []Quad) Quad {
	if len(x) > sumLeaf/4 {
		half := len(x) / 2
		return add4(dot4(x[:half], y[:half]), dot4(x[half:], y[half:]))
	}
	var a, b, c, d float64
	for i, weight := range x {
		v := &y[i]
		a, b, c, d = a+weight*v[0], b+weight*v[1], c+weight*v[2], d+weight*v[3]
	}
	return Quad{a, b, c, d}
}

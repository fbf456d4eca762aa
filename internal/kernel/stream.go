package kernel

import (
	"sync/atomic"
	"unsafe"
)

// Stream is the yardstick for Step: on the same workers, it reads the same bytes once, in order, and writes out, but
// computes nothing. It returns how many bytes it moved.
func (s *Stepper) Stream(out, in []float64) int64 {
	var moved atomic.Int64
	s.pool.Run(len(s.pieces), func(_, task int) {
		p := &s.pieces[task]
		var read reading
		read.add(words(p.bands))
		read.add(words(p.runs))
		read.add(words(p.columns))
		read.add(words(p.chances))
		for _, row := range p.long {
			read.add(words(row.entries))
		}
		copy(out[p.from:p.to], in[p.from:p.to])
		out[p.from] = float64(read.checksum)
		moved.Add(8 * int64(read.words+2*(p.to-p.from)))
	})
	return moved.Load()
}

type reading struct {
	checksum uint64
	words    int
}

func words[T any](items []T) []uint64 {
	var item T
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(items))), len(items)*int(unsafe.Sizeof(item))/8)
}

func (r *reading) add(words []uint64) {
	r.words += len(words)
	var a, b uint64
	for ; len(words) >= 8; words = words[8:] {
		a, b = a+(words[0]+words[1])+(words[2]+words[3]), b+(words[4]+words[5])+(words[6]+words[7])
	}
	for _, word := range words {
		a += word
	}
	r.checksum += a + b
}

package kernel

import "github.com/relc/relc/internal/ctmc"

// Chances are stored scale times too large, and each sum is scaled back. That is exact, and it keeps the products of
// small chances and small entries out of the denormal range, where many processors slow down a hundredfold.
const (
	scale       = 0x1p128
	leastScaled = 0x1p-1022 * scale
)

// rowLeaf is the most terms of a long row that are added in turn; more are halved.
const rowLeaf = 32

func unscale(x float64) float64 {
	if x < leastScaled {
		return 0
	}
	return x * (1 / scale)
}

// The products below are converted to float64, which forbids fusing them: every processor then gives the same bits.

func (b *block) stepPortably(out, in []float64) {
	runs, columns := b.runs, b.columns
	for i := range b.bands {
		band := &b.bands[i]
		s0, s1 := float64(band.stay[0]*in[band.rows[0]]), float64(band.stay[1]*in[band.rows[1]])
		s2, s3 := float64(band.stay[2]*in[band.rows[2]]), float64(band.stay[3]*in[band.rows[3]])
		for _, run := range runs[:band.runs] {
			p, q, v := b.pair(run.chances[0]), b.pair(run.chances[1]), in[run.source:][:lanes]
			s0, s1, s2, s3 = s0+float64(p[0]*v[0]), s1+float64(p[1]*v[1]), s2+float64(q[0]*v[2]), s3+float64(q[1]*v[3])
		}
		for j := range columns[:band.columns] {
			p, q, from := b.pair(columns[j].chances[0]), b.pair(columns[j].chances[1]), &columns[j].sources
			s0, s1 = s0+float64(p[0]*in[from[0]]), s1+float64(p[1]*in[from[1]])
			s2, s3 = s2+float64(q[0]*in[from[2]]), s3+float64(q[1]*in[from[3]])
		}
		out[band.rows[0]], out[band.rows[1]] = unscale(s0), unscale(s1)
		out[band.rows[2]], out[band.rows[3]] = unscale(s2), unscale(s3)
		runs, columns = runs[band.runs:], columns[band.columns:]
	}
}

func (b *block) pair(first uint16) *[2]float64 { return (*[2]float64)(b.chances[first : int(first)+2]) }

func (b *block) step4Portably(out, in []Quad) {
	runs, columns := b.runs, b.columns
	for i := range b.bands {
		band := &b.bands[i]
		for lane := range uint32(lanes) {
			p, v := band.stay[lane], &in[band.rows[lane]]
			s0, s1, s2, s3 := float64(p*v[0]), float64(p*v[1]), float64(p*v[2]), float64(p*v[3])
			for _, run := range runs[:band.runs] {
				p, v := b.chances[uint32(run.chances[lane/2])+lane%2], &in[run.source+lane]
				s0, s1, s2, s3 = s0+float64(p*v[0]), s1+float64(p*v[1]), s2+float64(p*v[2]), s3+float64(p*v[3])
			}
			for j := range columns[:band.columns] {
				p, v := b.chances[uint32(columns[j].chances[lane/2])+lane%2], &in[columns[j].sources[lane]]
				s0, s1, s2, s3 = s0+float64(p*v[0]), s1+float64(p*v[1]), s2+float64(p*v[2]), s3+float64(p*v[3])
			}
			out[band.rows[lane]] = Quad{unscale(s0), unscale(s1), unscale(s2), unscale(s3)}
		}
		runs, columns = runs[band.runs:], columns[band.columns:]
	}
}

func (r *longRow) step(out, in, chances []float64) {
	out[r.state] = unscale(float64(r.stay*in[r.state]) + gather(r.entries, in, chances))
}

func (r *longRow) step4(out, in []Quad, chances []float64) {
	for i, moved := range gather4(r.entries, in, chances) {
		out[r.state][i] = unscale(float64(r.stay*in[r.state][i]) + moved)
	}
}

func gather(row []ctmc.Entry, in, chances []float64) float64 {
	if len(row) > rowLeaf {
		return gather(row[:len(row)/2], in, chances) + gather(row[len(row)/2:], in, chances)
	}
	sum := 0.0
	for _, entry := range row {
		sum += float64(chances[entry.Code] * in[entry.Target])
	}
	return sum
}

func gather4(row []ctmc.Entry, in []Quad, chances []float64) Quad {
	if len(row) > rowLeaf {
		return add4(gather4(row[:len(row)/2], in, chances), gather4(row[len(row)/2:], in, chances))
	}
	var s0, s1, s2, s3 float64
	for _, entry := range row {
		chance, v := chances[entry.Code], &in[entry.Target]
		s0, s1, s2, s3 = s0+float64(chance*v[0]), s1+float64(chance*v[1]), s2+float64(chance*v[2]), s3+float64(chance*v[3])
	}
	return Quad{s0, s1, s2, s3}
}

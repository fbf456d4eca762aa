package kernel

import (
	"slices"

	"github.com/relc/relc/internal/ctmc"
)

const (
	lanes      = 4      // rows in a band
	shortRow   = 63     // the most terms that a row in a band has
	pieceTerms = 16_000 // terms in a piece, about: so few that 16 bits index its chances
	sortedRows = 64     // rows that are sorted together: few, so that a band's sources stay close
)

// A piece is the consecutive rows that make up one task of a step.
type piece struct {
	block
	long     []longRow
	from, to int
	lowest   int // the first entry of the input that it reads
}

// A block is the short rows of a piece.
type block struct {
	bands   []band
	runs    []run     // those of each band in turn
	columns []column  // likewise
	chances []float64 // in pairs, for two lanes at a time; a chain has few rates, so the same pairs serve many columns
}

// A band is rows of about equal length, which are summed side by side: their additions do not wait for each other, and
// the ends of the loops are easy to predict.
type band struct {
	stay          [lanes]float64 // the diagonal
	rows          [lanes]uint32
	runs, columns uint32
}

// A column is one term of each row of a band. A row that has run out has the chance 0.
type column struct {
	sources [lanes]uint32
	chances pairs
}

// A run is a column whose sources are consecutive, as is common where a system's parts are told apart.
type run struct {
	source  uint32 // the first
	chances pairs
}

// pairs are where a block has the chances of the first two lanes, and those of the last two.
type pairs [2]uint16

// A longRow is summed pairwise.
type longRow struct {
	state   int
	stay    float64
	entries []ctmc.Entry
}

// A packer lays out pieces.
type packer struct {
	matrix   *randomization
	rows     *ctmc.Chain
	borrowed bool // whether the rows outlive the layout

	order []uint32
	draft block
	known [1 << knownBits]knownPair // of the draft, by their hash; a newcomer takes the place
}

type knownPair struct {
	codes [2]uint32 // of the rates, plus one; zero for the chance 0
	first uint16
}

const knownBits = 12

// layOut cuts the rows of a matrix into pieces with about equally many terms.
func layOut(matrix *randomization, rows *ctmc.Chain, borrowed bool, pool *Pool) []piece {
	packers := slices.Repeat([]packer{{matrix: matrix, rows: rows, borrowed: borrowed}}, pool.Workers())
	var pieces []piece
	for state, from, terms := 0, 0, 0; state < rows.States(); state++ {
		if terms += len(packers[0].row(state)) + 1; terms >= pieceTerms || state == rows.States()-1 {
			pieces = append(pieces, piece{from: from, to: state + 1, lowest: from})
			from, terms = state+1, 0
		}
	}
	pool.Run(len(pieces), func(worker, task int) { packers[worker].pack(&pieces[task]) })
	return pieces
}

func (p *packer) row(state int) []ctmc.Entry {
	if p.matrix.diagonal[state] == 0 {
		return nil
	}
	return p.rows.Row(state)
}

func (p *packer) pack(piece *piece) {
	p.order = p.order[:0]
	for from := piece.from; from < piece.to; from += sortedRows {
		p.sort(piece, from, min(from+sortedRows, piece.to))
	}
	draft := &p.draft
	*draft = block{make([]band, len(p.order)/lanes), draft.runs[:0], draft.columns[:0], append(draft.chances[:0], 0, 0)}
	clear(p.known[:]) // every place now knows that pair of zeros
	for i := range draft.bands {
		draft.bands[i].rows = [lanes]uint32(p.order[i*lanes:])
		piece.lowest = min(piece.lowest, p.fill(&draft.bands[i]))
	}
	piece.block = block{draft.bands, slices.Clone(draft.runs), slices.Clone(draft.columns), slices.Clone(draft.chances)}
}

// sort appends the short ones of some rows to the order, by length and in whole bands. It sets the long ones aside.
func (p *packer) sort(piece *piece, from, to int) {
	var starts [shortRow + 2]int
	for state := from; state < to; state++ {
		if row := p.row(state); len(row) <= shortRow {
			starts[len(row)+1]++
		} else {
			p.setAside(piece, state, row)
		}
	}
	starts[0] = len(p.order)
	for length := range shortRow + 1 {
		starts[length+1] += starts[length]
	}
	p.order = append(p.order, make([]uint32, starts[shortRow+1]-len(p.order))...)
	for state := from; state < to; state++ {
		if length := len(p.row(state)); length <= shortRow {
			p.order[starts[length]] = uint32(state)
			starts[length]++
		}
	}
	for len(p.order)%lanes != 0 { // a row that is summed twice does no harm
		p.order = append(p.order, p.order[len(p.order)-1])
	}
}

func (p *packer) setAside(piece *piece, state int, row []ctmc.Entry) {
	if !p.borrowed {
		row = slices.Clone(row)
	}
	piece.long = append(piece.long, longRow{state, p.matrix.diagonal[state] * scale, row})
	for _, entry := range row {
		piece.lowest = min(piece.lowest, int(entry.Target))
	}
}

// fill adds the terms of a band to the draft, and returns their lowest source.
func (p *packer) fill(band *band) int {
	var sources, codes [shortRow][lanes]uint32
	width, lowest := 0, band.rows[0]
	for lane, state := range band.rows {
		band.stay[lane] = p.matrix.diagonal[state] * scale
		row := p.row(int(state))
		for i, entry := range row {
			sources[i][lane], codes[i][lane], lowest = entry.Target, entry.Code+1, min(lowest, entry.Target)
		}
		width = max(width, len(row))
	}
	for i := range width {
		chances, s := pairs{p.pair(codes[i][0], codes[i][1]), p.pair(codes[i][2], codes[i][3])}, &sources[i]
		if s[1] == s[0]+1 && s[2] == s[0]+2 && s[3] == s[0]+3 {
			p.draft.runs = append(p.draft.runs, run{s[0], chances})
			band.runs++
		} else {
			p.draft.columns = append(p.draft.columns, column{*s, chances})
			band.columns++
		}
	}
	return int(lowest)
}

// pair returns where the draft has the chances with the given codes.
func (p *packer) pair(a, b uint32) uint16 {
	known := &p.known[(a*0x9e3779b1+b*0x85ebca6b)>>(32-knownBits)]
	if known.codes[0] != a || known.codes[1] != b {
		*known = knownPair{[2]uint32{a, b}, uint16(len(p.draft.chances))}
		p.draft.chances = append(p.draft.chances, p.chance(a), p.chance(b))
	}
	return known.first
}

func (p *packer) chance(code uint32) float64 {
	if code == 0 {
		return 0
	}
	return p.matrix.chances[code-1] * scale
}

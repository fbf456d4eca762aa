package kernel

import (
	"slices"

	"github.com/relc/relc/internal/ctmc"
)

const (
	lanes      = 4       // rows in a band
	shortRow   = 63      // the most terms that a row in a band has, so that one table can serve any band
	pieceTerms = 1 << 14 // terms in a piece, about
	sortedRows = 64      // rows that are sorted together: few, so that a band's sources stay close
)

// A piece is the consecutive rows that make up one task of a step.
type piece struct {
	from, to int
	lowest   int // the first entry of the input that it reads
	blocks   []block
	long     []longRow
}

// A block is bands that share a table of chances, so that a term takes five bytes.
type block struct {
	bands   []band
	columns []column // those of each band in turn
	chances *[256]float64
}

// A band is rows of about equal length, which are summed side by side: their additions do not wait for each other, and
// the end of the loop is easy to predict.
type band struct {
	stay    [lanes]float64 // the diagonal
	rows    [lanes]uint32
	columns int
}

// A column is one term of each row of a band. A row that has run out has the code 0, whose chance is 0.
type column struct {
	sources [lanes]uint32
	codes   [lanes]uint8
}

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

	codes []uint8  // the code of each of the chain's rates in the current block, or 0
	coded []uint32 // the rates that have one
	order []uint32
}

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
	if p.codes == nil {
		p.codes = make([]uint8, len(p.rows.Rates))
	}
	p.order = p.order[:0]
	for from := piece.from; from < piece.to; from += sortedRows {
		p.sort(piece, from, min(from+sortedRows, piece.to))
	}
	bands, width := make([]band, len(p.order)/lanes), 0
	for i := range bands {
		band := &bands[i]
		band.rows = [lanes]uint32(p.order[i*lanes:])
		for lane, state := range band.rows {
			band.stay[lane] = p.matrix.diagonal[state] * scale
			band.columns = max(band.columns, len(p.row(int(state))))
		}
		width += band.columns
	}
	for columns := make([]column, width); len(bands) > 0; {
		block := p.fill(piece, bands, columns)
		piece.blocks = append(piece.blocks, block)
		bands, columns = bands[len(block.bands):], columns[len(block.columns):]
	}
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

// fill makes a block of as many bands as one table can serve.
func (p *packer) fill(piece *piece, bands []band, columns []column) block {
	b := block{chances: new([256]float64)}
	for _, code := range p.coded {
		p.codes[code] = 0
	}
	p.coded = p.coded[:0]
	for i := range bands {
		own := columns[len(b.columns):][:bands[i].columns]
		if !p.fillBand(piece, &bands[i], own, b.chances) {
			break
		}
		b.bands, b.columns = bands[:i+1], columns[:len(b.columns)+len(own)]
	}
	return b
}

// fillBand reports whether the table had room for the band's chances.
func (p *packer) fillBand(piece *piece, band *band, columns []column, chances *[256]float64) bool {
	lowest := uint32(piece.lowest)
	for lane, state := range band.rows {
		row := p.row(int(state))
		for i, entry := range row {
			if p.codes[entry.Code] == 0 {
				if len(p.coded) == len(chances)-1 {
					return false
				}
				p.coded = append(p.coded, entry.Code)
				p.codes[entry.Code], chances[len(p.coded)] = uint8(len(p.coded)), p.matrix.chances[entry.Code]*scale
			}
			columns[i].sources[lane], columns[i].codes[lane] = entry.Target, p.codes[entry.Code]
			lowest = min(lowest, entry.Target)
		}
		for i := len(row); i < len(columns); i++ {
			columns[i].sources[lane], columns[i].codes[lane] = state, 0
		}
	}
	piece.lowest = int(lowest)
	return true
}

package statespace

import (
	"math/bits"
	"slices"

	"github.com/relc/relc/internal/memory"
)

// A paged list holds records of equal length. It grows a page at a time, and so never copies much.
type paged[T any] struct {
	pages  [][]T
	length int  // of a record
	shift  uint // a page has 1<<shift records
	count  int
}

func newPaged[T any](length int) paged[T] {
	const pageBits = 14
	return paged[T]{length: length, shift: uint(max(0, pageBits-bits.Len(uint(length-1))))}
}

func (p *paged[T]) at(i int) []T {
	shift := p.shift & 63
	from := (i & (1<<shift - 1)) * p.length
	return p.pages[i>>shift][from : from+p.length : from+p.length]
}

func (p *paged[T]) add(record ...T) {
	page := p.count >> p.shift
	if page == len(p.pages) {
		p.pages = append(p.pages, make([]T, 0, min(page, 1)*p.length<<p.shift))
	}
	p.pages[page] = append(p.pages[page], record...)
	p.count++
}

// prefix is a view of the first records, which later additions leave alone.
func (p paged[T]) prefix(count int) paged[T] {
	p.pages, p.count = slices.Clone(p.pages), count
	return p
}

// A table numbers keys of equal length in the order of their arrival. Any number of goroutines may look keys up while
// none adds any.
type table struct {
	keys  paged[uint64]
	slots []uint64 // a key's hash above its number plus one, or zero; probed linearly from the top bits of the hash
	shift uint
}

func newTable(keys paged[uint64]) *table {
	t := &table{keys: keys}
	t.resize(max(6, bits.Len(uint(keys.count))+1))
	for number := range keys.count {
		t.place(uint64(hash(keys.at(number)))<<32 | uint64(number+1))
	}
	return t
}

func hash(key []uint64) uint32 {
	mixed := uint64(0x2545f4914f6cdd1d)
	for ; len(key) > 4; key = key[4:] { // the four products do not wait for each other
		mixed = fold(mixed^key[0], 0x9e3779b97f4a7c15) + fold(key[1], 0xbf58476d1ce4e5b9) +
			fold(key[2], 0x94d049bb133111eb) + fold(key[3], 0xa0761d6478bd642f)
		mixed = fold(mixed, 0xe7037ed1a0b428db)
	}
	for _, word := range key {
		mixed = fold(mixed^word, 0x9e3779b97f4a7c15)
	}
	return uint32(mixed * 0xd6e8feb86659fd93 >> 32)
}

func fold(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	return high ^ low
}

func (t *table) home(hash uint32) int { return int(hash >> (t.shift & 31)) }

// find returns the number of a key. A nil key stands for any key with that hash.
func (t *table) find(key []uint64, hash uint32) (number uint32, ok bool) {
	for at := t.home(hash); t.slots[at] != 0; at = (at + 1) & (len(t.slots) - 1) {
		if slot := t.slots[at]; uint32(slot>>32) == hash {
			if number := uint32(slot) - 1; key == nil || slices.Equal(key, t.keys.at(int(number))) {
				return number, true
			}
		}
	}
	return 0, false
}

// add numbers a key that is not yet in the table.
func (t *table) add(key []uint64, hash uint32) uint32 {
	const cached = 1 << 14 // slots up to which a table is kept nearly empty, so that a look-up rarely probes twice
	if t.keys.count >= len(t.slots)/2 || t.keys.count >= len(t.slots)/16 && len(t.slots) < cached {
		t.resize(bits.Len(uint(len(t.slots))))
	}
	t.keys.add(key...)
	t.place(uint64(hash)<<32 | uint64(t.keys.count))
	return uint32(t.keys.count - 1)
}

func (t *table) resize(sizeBits int) {
	old := t.slots
	t.slots, t.shift = memory.Large[uint64](1<<sizeBits), uint(32-sizeBits)
	for _, slot := range old {
		if slot != 0 {
			t.place(slot)
		}
	}
}

func (t *table) place(slot uint64) {
	at := t.home(uint32(slot >> 32))
	for t.slots[at] != 0 {
		at = (at + 1) & (len(t.slots) - 1)
	}
	t.slots[at] = slot
}

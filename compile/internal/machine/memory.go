package machine

import (
	"math/bits"
	"slices"

	"github.com/relc/relc/internal/model"
)

// A move is one transition of one copy of a unit.
type move struct {
	// rate leaves out the share of a crew that serves the whole system: that of the level, unless its crew is nil.
	rate  float64
	level level
	cause int
	// to is the copy's new entry in the dictionary or the index in memory.words of its new code, and flips is the index
	// of the bits that change in each of the unit's written words. Either may be unchanged.
	to, flips int
	// fault is what goes wrong if the move is ever made.
	fault *model.Fault
}

const unchanged = -1

// A record is what one copy of a unit can do, as ranges of a memory's slices.
type record struct {
	firstMove, endMove       int32
	firstPosting, endPosting int32
	firstKey, endKey         int32
}

// A memory holds records under their keys, in an open-addressing table. It frees nothing but everything at once.
type memory struct {
	records  []record
	moves    []move
	postings []posting
	words    []uint64
	// slots and short hold the index of a record plus 1, or 0.
	slots, short []int32
	keyed        int
}

// maxMemory is about the number of bytes at which a memory starts afresh.
const maxMemory = 16 << 20

// bytes is about how much the memory holds.
func (m *memory) bytes() int {
	return 64*(len(m.moves)+len(m.records)) + 32*len(m.postings) + 8*len(m.words)
}

// trim forgets all if the memory has grown large. No record may be in use.
func (m *memory) trim() {
	if m.bytes() < maxMemory {
		return
	}
	m.records, m.moves, m.postings, m.words, m.keyed = m.records[:0], m.moves[:0], m.postings[:0], m.words[:0], 0
	clear(m.slots)
	clear(m.short)
}

func hashOf(key []uint64) (hash uint64) {
	for _, word := range key {
		high, low := bits.Mul64(hash^word^0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
		hash = high ^ low
	}
	return hash
}

// slot returns where the record with a key is, or would be.
func (m *memory) slot(key []uint64) *int32 {
	mask := uint64(len(m.slots) - 1)
	for i := hashOf(key) & mask; ; i = (i + 1) & mask {
		if m.slots[i] == 0 || slices.Equal(key, m.keyOf(m.slots[i]-1)) {
			return &m.slots[i]
		}
	}
}

func (m *memory) keyOf(index int32) []uint64 {
	return m.words[m.records[index].firstKey:m.records[index].endKey]
}

// file puts a record under a key that is not in the table.
func (m *memory) file(key []uint64, index int32) {
	r := &m.records[index]
	r.firstKey, r.endKey = int32(len(m.words)), int32(len(m.words)+len(key))
	m.words = append(m.words, key...)
	*m.slot(key) = index + 1
	if m.keyed++; 2*m.keyed > len(m.slots) {
		old := m.slots
		m.slots = make([]int32, 4*len(old))
		for _, entry := range old {
			if entry != 0 {
				*m.slot(m.keyOf(entry - 1)) = entry
			}
		}
	}
}

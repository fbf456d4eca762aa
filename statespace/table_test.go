package statespace

import "testing"

// Packed states are mostly zeros, and differ in a few bits.
func TestHashSpreadsSparseStates(t *testing.T) {
	for _, words := range []int{3, 5, 9} {
		hashes, states := map[uint32]bool{}, 0
		state := make(State, words)
		for i := range 64 * words {
			for j := range i {
				clear(state)
				state[i/64] |= 1 << (i % 64)
				state[j/64] |= 1 << (j % 64)
				hashes[hash(state)] = true
				states++
			}
		}
		if collisions, expected := states-len(hashes), states*states>>33; collisions > 3*expected+3 {
			t.Errorf("%d words: %d collisions among %d states", words, collisions, states)
		}
	}
}

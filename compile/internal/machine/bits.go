package machine

import (
	"cmp"
	"math/bits"
)

// A packed state is a string of bits, from the lowest of the first word on. A field may straddle words.

const wordBits = 64

// wordsFor returns the number of words that hold so many bits.
func wordsFor(width int) int { return (width + wordBits - 1) / wordBits }

// widthFor returns the number of bits that tell so many values apart.
func widthFor(values int) int { return bits.Len(uint(values - 1)) }

func lowBits(width int) uint64 { return ^uint64(0) >> uint(wordBits-width) }

// getBits reads a field of at most one word.
func getBits(words []uint64, at, width int) uint64 {
	if width == 0 {
		return 0
	}
	i, shift := uint(at)/wordBits, uint(at)%wordBits
	value := words[i] >> shift
	if shift+uint(width) > wordBits {
		value |= words[i+1] << (wordBits - shift)
	}
	return value & lowBits(width)
}

// putBits overwrites a field of at most one word with a value that fits it.
func putBits(words []uint64, at, width int, value uint64) {
	if width == 0 {
		return
	}
	i, shift, mask := uint(at)/wordBits, uint(at)%wordBits, lowBits(width)
	words[i] = words[i]&^(mask<<shift) | value<<shift
	if shift+uint(width) > wordBits {
		words[i+1] = words[i+1]&^(mask>>(wordBits-shift)) | value>>(wordBits-shift)
	}
}

// increment adds 1 to a counter that has room for it.
func increment(words []uint64, at int) {
	i := uint(at) / wordBits
	var carry uint64
	if words[i], carry = bits.Add64(words[i], 1<<(uint(at)%wordBits), 0); carry != 0 {
		words[i+1]++
	}
}

// decrement takes 1 from a counter that is not 0.
func decrement(words []uint64, at int) {
	i := uint(at) / wordBits
	var borrow uint64
	if words[i], borrow = bits.Sub64(words[i], 1<<(uint(at)%wordBits), 0); borrow != 0 {
		words[i+1]--
	}
}

// A place is where a field of any width starts.
type place struct {
	words []uint64
	at    int
}

func (p place) plus(offset int) place { return place{p.words, p.at + offset} }

func (p place) get(width int) uint64 { return getBits(p.words, p.at, width) }

func (p place) put(width int, value uint64) { putBits(p.words, p.at, width, value) }

func (p place) copyFrom(source place, width int) {
	for done := 0; done < width; done += wordBits {
		chunk := min(wordBits, width-done)
		putBits(p.words, p.at+done, chunk, getBits(source.words, source.at+done, chunk))
	}
}

// compare orders two fields of the same width. Fields of one word are in the order of their values.
func (p place) compare(other place, width int) int {
	for done := 0; done < width; done += wordBits {
		chunk := min(wordBits, width-done)
		if order := cmp.Compare(getBits(p.words, p.at+done, chunk), getBits(other.words, other.at+done, chunk)); order != 0 {
			return order
		}
	}
	return 0
}

// nextOne returns the offset of the first 1 in a field from an offset on, or the width if there is none.
func (p place) nextOne(from, width int) int {
	for at := uint(p.at + from); at < uint(p.at+width); at += wordBits - at%wordBits {
		if rest := p.words[at/wordBits] >> (at % wordBits); rest != 0 {
			return min(int(at)+bits.TrailingZeros64(rest)-p.at, width)
		}
	}
	return width
}

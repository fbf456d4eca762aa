// Package memory knows how much memory a run may use, and holds the process to it.
package memory

import (
	"runtime/debug"
	"sync"
)

// assumedPhysical stands in for the memory of a machine that does not tell.
const assumedPhysical = 8 << 30

// Default is the budget, in bytes, of a run that was given none: half of the physical memory, so that the machine
// stays usable, and safely below any cap that the process is under.
var Default = sync.OnceValue(func() int64 {
	physical := physical()
	if physical <= 0 {
		physical = assumedPhysical
	}
	return min(physical/2, capped())
})

// Budget is the given number of bytes, or Default if that is not positive.
func Budget(bytes int64) int64 {
	if bytes > 0 {
		return bytes
	}
	return Default()
}

// Enforce makes the garbage collector keep the whole process within Budget(bytes), as far as live data allow.
// It is for a main function: a library must not decide this for its host.
func Enforce(bytes int64) {
	budget := Budget(bytes)
	const query = -1
	unmanaged := min(16<<20, budget/4) // the program's code, which the collector does not count
	debug.SetMemoryLimit(min(budget-budget/32-unmanaged, debug.SetMemoryLimit(query)))
}

// Tokens is the most words, numbers and signs that a model's text may have: the given limit, or fewer under a cap so
// tight that its syntax tree would not fit. The note, for a message, tells of the latter case.
func Tokens(limit int) (most int, note string) {
	const bytesEach = 320
	if fitting := Default() / bytesEach; fitting < int64(limit) {
		return int(fitting), " that fit under this process's memory cap"
	}
	return limit, ""
}

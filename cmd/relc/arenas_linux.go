//go:build cgo

package main

import (
	"math"
	"os"
	"syscall"
)

// Where there is a C compiler, the go command links relc with the C library, since pflag imports net. That library
// reserves 64 MB of address space for each thread. Under `ulimit -v` the reserves leave nothing for the heap or for
// the next thread, and the process aborts. Only the environment turns them off, so relc starts again with it set.
func init() {
	const arenas = "MALLOC_ARENA_MAX"
	var limit syscall.Rlimit
	if _, set := os.LookupEnv(arenas); set || syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return
	}
	if self, err := os.Executable(); err == nil {
		_ = syscall.Exec(self, os.Args, append(os.Environ(), arenas+"=1")) // if that fails, the limit may still suffice
	}
}

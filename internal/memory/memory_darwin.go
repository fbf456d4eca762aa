package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

func physical() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return 0
	}
	return int64(bytes)
}

func capped() int64 { return math.MaxInt64 }

func preferHugePages([]byte) {}

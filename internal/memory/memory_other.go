//go:build !linux && !darwin && !windows

package memory

import "math"

func physical() int64 { return 0 }

func capped() int64 { return math.MaxInt64 }

func preferHugePages([]byte) {}

//go:build !amd64 || purego

package block

func vectorized() []implementation { return nil }

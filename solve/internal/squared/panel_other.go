//go:build !amd64

package squared

var multiply, deviate = multiplyPortable, deviatePortable

// tripleWork is the cost of one i, j and k of a squaring, in multiply-adds of a sparse step.
func tripleWork() float64 { return 3 }

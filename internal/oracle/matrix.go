package oracle

import "math/big"

type matrix [][]big.Float

// vanishing is the exponent below which an entry becomes 0. Adding it to a large one would take gigabytes.
const vanishing = -5000

func newMatrix(rows, columns int, bits uint) matrix {
	zeros := make(matrix, rows)
	for i := range zeros {
		zeros[i] = make([]big.Float, columns)
		for j := range zeros[i] {
			zeros[i][j].SetPrec(bits)
		}
	}
	return zeros
}

// mapped returns a matrix with m's rows and precision, each entry of which is filled by set.
func (m matrix) mapped(columns int, set func(entry *big.Float, i, j int)) matrix {
	result := newMatrix(len(m), columns, m[0][0].Prec())
	for i := range result {
		for j := range result[i] {
			if set(&result[i][j], i, j); result[i][j].MantExp(nil) < vanishing {
				result[i][j].SetInt64(0)
			}
		}
	}
	return result
}

func (m matrix) plus(other matrix) matrix {
	return m.mapped(len(m[0]), func(sum *big.Float, i, j int) { sum.Add(&m[i][j], &other[i][j]) })
}

func (m matrix) scaled(factor *big.Float) matrix {
	return m.mapped(len(m[0]), func(product *big.Float, i, j int) { product.Mul(&m[i][j], factor) })
}

func (m matrix) times(other matrix) matrix {
	product := new(big.Float).SetPrec(m[0][0].Prec())
	return m.mapped(len(other[0]), func(sum *big.Float, i, j int) {
		for k := range other {
			if m[i][k].Sign() != 0 {
				sum.Add(sum, product.Mul(&m[i][k], &other[k][j]))
			}
		}
	})
}

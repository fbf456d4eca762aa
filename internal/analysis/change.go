package analysis

import (
	"fmt"
	"math/big"
	"strconv"

	"github.com/relc/relc/internal/program"
)

// A change is one way to pull a lever.
type change struct {
	wording string
	factor  *big.Rat
}

// shareDigits is the digits of a share that count. The factors are exact, so that a change is just what it says.
const shareDigits = 12

// changesOf lists the changes to try for a lever, the preferred one first.
func changesOf(lever program.Lever, share float64) []change {
	one, percent := big.NewRat(1, 1), fmt.Sprintf("%.*g%%", shareDigits, 100*share)
	by := func(share float64) change {
		wording := fmt.Sprintf("%+.*g%%", shareDigits, 100*share)
		if lever.Kind == program.LineLever {
			wording = "rate " + wording
		}
		return change{wording, new(big.Rat).Add(one, decimal(share, shareDigits))}
	}
	switch {
	case lever.Kind == program.CrewLever:
		return []change{{"one more worker", one}}
	case lever.Kind == program.PartLever:
		return []change{{"never fails", one}}
	case lever.Whole:
		return []change{{"+1", one}}
	case share >= 1:
		return []change{by(share)}
	case lever.Kind == program.ParamLever && lever.Value < 1 && lever.Value*(1+share) >= 1:
		gain := new(big.Rat).Inv(decimal(lever.Value, -1)) // v + share·(1 − v) is v·(1 + share·(1/v − 1))
		gain.Mul(gain.Sub(gain, one), decimal(share, shareDigits))
		return []change{by(share), {percent + " closer to 1", gain.Add(gain, one)}, by(-share)}
	}
	return []change{by(share), by(-share)}
}

// decimal is a finite number as people would write it, with so many digits or, for −1, the fewest that identify it.
func decimal(x float64, digits int) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', digits, 64))
	return exact
}

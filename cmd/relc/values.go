package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/spelling"
)

// A value is a flag's argument: its name in the help, how to read it, and what a shell should offer for it.
type value struct {
	name       string
	set        func(text string) error
	repeatable bool
	choices    []string
	isFile     bool
}

func (v *value) Type() string          { return v.name }
func (v *value) Set(text string) error { return v.set(text) }
func (v *value) String() string        { return "" }

func isRepeatable(flag *pflag.Flag) bool {
	v, ok := flag.Value.(*value)
	return ok && v.repeatable
}

// one is the argument of a flag that is given once.
func one[T any](name string, target *T, parse func(string) (T, error)) *value {
	return &value{name: name, set: func(text string) (err error) {
		*target, err = parse(text)
		return err
	}}
}

// many is the argument of a flag that may be repeated.
func many[T any](name string, target *[]T, parse func(string) (T, error)) *value {
	return &value{name: name, repeatable: true, set: func(text string) error {
		item, err := parse(text)
		*target = append(*target, item)
		return err
	}}
}

// file is an argument that names a file.
func file(name string, target *string) *value {
	v := one(name, target, parseText)
	v.isFile = true
	return v
}

// choice is an argument out of a fixed list.
func choice[T ~string](name string, target *T, choices ...T) *value {
	var words []string
	for _, word := range choices {
		words = append(words, string(word))
	}
	v := one(name, target, func(text string) (T, error) {
		if !slices.Contains(words, text) {
			return "", fmt.Errorf("it must be %s%s", listOf(words, "or"), spelling.Hint(text, words))
		}
		return T(text), nil
	})
	v.choices = words
	return v
}

// optional turns a parser into one whose result can be told from no flag at all.
func optional[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		parsed, err := parse(text)
		return &parsed, err
	}
}

func parseText(text string) (string, error) {
	if strings.TrimSpace(text) == "" {
		return "", errors.New("it is empty")
	}
	return text, nil
}

// parseNumber reads a finite number, or a percentage.
func parseNumber(text string) (float64, error) {
	digits, percent := strings.CutSuffix(strings.NewReplacer("_", "", "−", "-").Replace(strings.TrimSpace(text)), "%")
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil || math.IsInf(number, 0) || math.IsNaN(number) {
		return 0, errors.New("it is not a number")
	}
	if percent {
		number /= 100
	}
	return number, nil
}

// numberIn parses a number that passes a test, which the condition words.
func numberIn(condition string, passes func(float64) bool) func(string) (float64, error) {
	return func(text string) (float64, error) {
		number, err := parseNumber(text)
		if err == nil && !passes(number) {
			err = errors.New("it must be " + condition)
		}
		return number, err
	}
}

// wholeIn parses a whole number, such as 12 or 1e6, between two limits.
func wholeIn(least, greatest int) func(string) (int, error) {
	return func(text string) (int, error) {
		number, err := parseNumber(text)
		switch {
		case err != nil || number != math.Trunc(number) || number < float64(least):
			return 0, fmt.Errorf("it must be a whole number, %d or more", least)
		case number > float64(greatest):
			return 0, fmt.Errorf("it must be at most %d", greatest)
		}
		return int(number), nil
	}
}

// cutUnit splits "1.5 GB" into its number and its unit, in lower case.
func cutUnit(text string) (number float64, unit string, err error) {
	text = strings.TrimSpace(text)
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	number, err = parseNumber(digits)
	return number, strings.ToLower(text[len(digits):]), err
}

// parseSize reads a number of bytes. MB is 10⁶; MiB and M, as for schedulers, are 2²⁰.
func parseSize(text string) (int64, error) {
	scales := map[string]float64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
		"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	}
	number, unit, err := cutUnit(text)
	size := number * scales[unit]
	if err != nil || size < 1 || size > 1<<62 {
		return 0, errors.New("write a size such as 500MB or 2GiB")
	}
	return int64(size), nil
}

// parseDuration reads wall-clock time: 90 (seconds), 1.5 min or 1h30m.
func parseDuration(text string) (time.Duration, error) {
	duration, err := time.ParseDuration(text)
	if err != nil {
		scales := map[string]float64{"ms": 1e-3, "": 1, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
		number, unit, _ := cutUnit(text)
		duration = time.Duration(min(number*scales[unit]*float64(time.Second), 1<<62))
	}
	if duration <= 0 {
		return 0, errors.New("write a time above zero, such as 30s, 5min or 1h30m")
	}
	return duration, nil
}

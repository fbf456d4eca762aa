// Package sweep solves a model at every point of a grid of param values.
//
// The points have a fixed order, so a sweep can be cut into shards for a scheduler. Its CSV and JSON have one row
// to a line, each with the point's params and a fingerprint of the sweep, so a file that a kill cut short anywhere
// can be read back, told from the file of another sweep, and completed.
package sweep

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Grid is every combination of its axes' values. The last axis changes fastest.
type Grid []Axis

// Validate refuses a grid that varies a param twice or is too large.
func (g Grid) Validate() error {
	size, seen := 1, map[string]bool{}
	for _, axis := range g {
		if seen[axis.Name] {
			return fmt.Errorf("`%s` is varied twice; put its values in one list", axis.Name)
		}
		seen[axis.Name] = true
		if size *= len(axis.Values); size > MaxPoints {
			return errTooMany
		}
	}
	return nil
}

// Names are those of the params.
func (g Grid) Names() []string {
	names := make([]string, len(g))
	for i, axis := range g {
		names[i] = axis.Name
	}
	return names
}

// A Point has one value for each axis.
type Point []Value

// Points lists a shard's points in order.
func (g Grid) Points(shard Shard) []Point {
	size := 1
	for _, axis := range g {
		size *= len(axis.Values)
	}
	var points []Point
	for index := max(shard.Number, 1) - 1; index < size; index += max(shard.Of, 1) {
		point := make(Point, len(g))
		for i, rest := len(g)-1, index; i >= 0; i-- {
			point[i], rest = g[i].Values[rest%len(g[i].Values)], rest/len(g[i].Values)
		}
		points = append(points, point)
	}
	return points
}

// Describe words a point as `--set` would take it.
func (g Grid) Describe(point Point) string {
	settings := make([]string, len(point))
	for i, value := range point {
		settings[i] = g[i].Name + "=" + value.Text
	}
	return strings.Join(settings, ", ")
}

// A Shard is one of several disjoint parts of a grid. The points are dealt out in turn, so that each part gets its
// share of the costly ones. The zero value is the whole grid.
type Shard struct{ Number, Of int }

// ParseShard reads I/N, where I counts from 1.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	number, firstErr := strconv.Atoi(strings.TrimSpace(first))
	of, secondErr := strconv.Atoi(strings.TrimSpace(second))
	if firstErr != nil || secondErr != nil || number < 1 || number > of || of > MaxPoints {
		return Shard{}, errors.New("write I/N with I from 1 to N, as in 2/8")
	}
	return Shard{number, of}, nil
}

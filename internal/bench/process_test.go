package main

import (
	"context"
	"testing"
	"time"
)

func TestVerdicts(t *testing.T) {
	own, other := command{"relc", "own"}, command{"relc", "other"}
	b := &bench{measured: map[string]run{
		own.String():   {2 * time.Second, 50 * megabyte, []byte(`{"results": [{"lower": 1, "upper": 2, "transitions": 100}]}`)},
		other.String(): {6 * time.Second, 10 * megabyte, []byte(`{"results": [{"transitions": 900}]}`)},
	}}
	for i, test := range []struct {
		process
		met bool
	}{
		{process{value: 2, time: 3 * time.Second, memory: 60 * megabyte}, true},
		{process{time: time.Second, rival: prism(other, 2.5)}, false},
		{process{memory: 40 * megabyte}, false},
		{process{rival: prism(other, 2.5)}, true},
		{process{rival: prism(other, 4)}, false},
		{process{rival: rival{command: other, slowdown: 2}}, true},
		{process{rival: rival{command: other, slowdown: 2, perTransition: true}}, false},
	} {
		test.command = own
		if row, err := test.measure(context.Background(), b); err != nil || row.verdict != verdict(test.met) {
			t.Errorf("case %d: %+v, %v", i, row, err)
		}
	}
	if _, err := (process{command: own, value: 2.001}).measure(context.Background(), b); err == nil {
		t.Error("a wrong value was accepted")
	}
}

package spelling

import (
	"slices"
	"testing"
)

func TestNearest(t *testing.T) {
	names := []string{"disks", "desks", "component", "n", "λ1", "technician"}
	for word, want := range map[string]string{
		"disk": "disks", "dsiks": "disks", "dasks": "desks", "COMPONENT": "component", "tecnican": "technician",
		"N": "n", "λ2": "λ1", "m": "", "pumps": "", "component": "", "": "",
	} {
		for range 2 {
			if got, ok := Nearest(word, names); got != want || ok != (want != "") {
				t.Errorf("Nearest(%q) = %q, %v; want %q", word, got, ok, want)
			}
			slices.Reverse(names)
		}
	}
}

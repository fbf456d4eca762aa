package main

import (
	"context"
	"time"
)

// A figure is one row of the table.
type figure struct {
	name string
	measurer
}

type measurer interface {
	// measure fills as much of the row as it can, even if it fails.
	measure(context.Context, *bench) (row, error)
}

type row struct {
	command, time, memory, compared, target, verdict string
}

const megabyte, gigabyte = 1e6, 1e9

// True values, from state elimination or a closed form.
const (
	multiprocessorAt100h = 4.14718664051e-05
	raidAvailability     = 0.999754250672
)

func solve(model string, flags ...string) command {
	return append(command{"relc", "solve", model}, flags...)
}

func hard(name string) figure {
	return figure{"hard/" + name, process{command: solve("example:hard/" + name), time: 100 * time.Millisecond}}
}

func paths(name string, flags ...string) figure {
	flags = append(flags, "--method", "paths", "--path-length", "7")
	return figure{name, process{command: solve("example:information_service", flags...), time: time.Minute, memory: 100 * megabyte}}
}

var (
	prismMultiprocessor = command{"prism", "multiprocessor.sm", "-sparse", "-pf", "P=? [F<=100 failed]"}
	prismRAID           = command{"prism", "raid.sm", "-sparse", "-gs", "-pf", `S=? ["up"]`}
	wholeRAID           = solve("example:raid", "-m", "long_run", "--exhaustive")
)

// The step comes last: it builds a chain in this process, whose size a later child's peak memory would inherit.
var figures = []figure{
	hard("duplex"), hard("slow_leak"), hard("two_ends"), hard("two_regimes"),
	{"multiprocessor/all", process{command: solve("example:multiprocessor"), time: 250 * time.Millisecond}},
	{"multiprocessor/long", process{
		command: solve("example:multiprocessor", "-q", "unreliability at 5e8 h"),
		rival:   rival{name: "at 5e4 h", command: solve("example:multiprocessor", "-q", "unreliability at 5e4 h"), slowdown: 2},
	}},
	{"multiprocessor/default", process{
		command: solve("example:multiprocessor", "-q", "unreliability at 100 h"),
		value:   multiprocessorAt100h, rival: prism(prismMultiprocessor, 100),
	}},
	{"multiprocessor/sr", process{
		command: solve("example:multiprocessor", "-q", "unreliability at 100 h", "--symmetry", "components", "--method", "sr", "--epsilon", "1e-12"),
		value:   multiprocessorAt100h, rival: prism(prismMultiprocessor, 2.5),
	}},
	{"multiprocessor/sr.sm", process{
		command: solve("multiprocessor.sm", "-q", "P=? [F<=100 failed]", "--method", "sr", "--epsilon", "1e-12"),
		value:   multiprocessorAt100h, rival: prism(prismMultiprocessor, 2.5),
	}},
	{"raid/all", process{command: solve("example:raid"), value: raidAvailability, time: 5 * time.Second}},
	{"raid/100", process{
		command: solve("example:raid", "-m", "long_run", "--set", "subsystems=100"), value: 0.997542506853, time: 5 * time.Second,
	}},
	{"raid/info", process{command: command{"relc", "info", "example:raid"}, time: 2500 * time.Millisecond, memory: 300 * megabyte}},
	{"raid/exhaustive", process{command: wholeRAID, value: raidAvailability, rival: prism(prismRAID, 4)}},
	{"raid/exhaustive.sm", process{
		command: solve("raid.sm", "-q", `S=? ["up"]`, "--exhaustive"), value: raidAvailability, rival: prism(prismRAID, 4),
	}},
	{"raid/14", process{
		command: solve("example:raid", "-m", "long_run", "--exhaustive", "--set", "subsystems=14"), memory: 6 * gigabyte,
		rival: rival{name: "ten subsystems", command: wholeRAID, slowdown: 2, perTransition: true},
	}},
	{"raid/brt", process{
		command: solve("example:raid", "-q", "meets(0.9995) over 20000 h", "--method", "brt", "--epsilon", "1e-8"),
		value:   0.822354763061, time: 30 * time.Second, memory: 1.5 * gigabyte,
	}},
	{"service/default", process{command: solve("example:information_service"), value: 0.999397338648, time: time.Second}},
	paths("service/paths"), paths("service/paths-no-repair", "--set", "repairs=0,horizon=10"),
	{"datacenter", process{
		command: solve("example:datacenter", "--precision", "1e-3"), value: 2.31224876024e-08, time: 30 * time.Second, memory: 2 * gigabyte,
	}},
	{"windfarm", process{command: solve("example:windfarm"), value: 0.00172950291109, time: time.Second}},
	{"cluster", process{command: solve("example:cluster", "--set", "n=128"), time: 20 * time.Second}},
	{"cluster.prism", process{
		command: solve(clusterFile, "--set", "N=128", "-q", `P=? [F<=2000 !"minimum"]`), time: 20 * time.Second,
	}},
	{"report", process{command: command{"relc", "report", "example:pumps", "-o", "pumps.html"}, time: 3 * time.Second}},
	{"compile", process{
		command: command{"relc", "check", partsFile(10_000)},
		rival:   rival{name: "1,000 parts", command: command{"relc", "check", partsFile(1000)}, slowdown: 15},
	}},
	{"step", step{example: "raid", slowdown: 1.5}},
}

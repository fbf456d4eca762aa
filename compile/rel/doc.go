// Package rel writes a model in Go, without text. It has a constructor for everything in the .rel language.
//
// [File] puts statements together, and compile.Build makes a model of them. The types keep numbers and conditions
// apart and each statement in its place; names and units are checked as they are in a file. A name or a path, such
// as "raids.disks", is a string, and means what it would mean at that place in a file.
//
// Wherever a number goes, an int or a float64 may stand for it. A float64 is read as its shortest decimal form, so
// that 0.1 is exactly one tenth.
//
// All values are immutable, and may be used any number of times.
package rel

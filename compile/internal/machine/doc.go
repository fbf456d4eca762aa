// Package machine makes a checked model run: it packs a state into a few words, and turns the model's lines into
// the functions of a statespace.System.
//
// # States
//
// One copy of a part is in a local state, which has a code: a component's state and phase, or a block's vars and the
// collections of its parts. A collection is all the copies of a part in one copy of its block. It is packed as a list
// of codes if the copies are told apart. If they are counted, it is a sorted list or a tally with one counter for each
// possible code, whichever is shorter. The layout follows from the model alone, and each state has one packing.
//
// # Steps
//
// Expressions and actions work on a world: the state unpacked into a tree of groups, each of which stands for any
// number of identical copies. A step splits one copy off its group, changes it, runs its actions, and settles
// replacements and vacancies. A step that involves chance is replayed once for each way it can go. All of this is in
// exact arithmetic, and a rate is rounded when it is complete.
//
// # Memory
//
// Few steps are ever taken that way. The lines are divided into units: those of one copy of an outermost collection,
// or one line of a block that the system has only once. A unit's footprint is the bits of the state that its steps can
// read or write, and its moves are remembered under its own code and those bits. So the successors of a state mostly
// cost one look-up for each distinct local state in it, and a few operations on words for each transition. Only
// the shares of the crews that serve several units are worked out afresh. Conditions and rewards remember the values
// of their smallest parts in the same way.
package machine

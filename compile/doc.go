// Package compile turns a model into something that can be solved. It is the entry for Go programs.
//
// [Load] and [Parse] read the .rel language and the PRISM language, and [Build] takes a model that was written in
// Go. Each gives a [Model], whose [Model.Solve] encloses its measures and decides its requirements.
//
// A .rel model goes through two passes. The first resolves names, templates and imports, checks types and units,
// and folds constants exactly. The second packs a state into a few words, in which interchangeable copies are
// counted rather than told apart, and turns the model's lines into the successor function of a
// [statespace.System].
//
// A fault in a model is reported as [lang.Diagnostics]. One that depends on the state, such as a var that leaves
// its range, is found when the model is solved.
package compile

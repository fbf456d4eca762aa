// Package lang turns the text of a .rel model into a syntax tree, reports
// mistakes in that text, and formats it.
//
// A [Source] is a file decoded once into plain UTF-8. Every node of the tree
// embeds the [Span] of text that it came from, and a [Diagnostic] shows a span
// to the modeller as it was saved. The tree holds no tokens, comments or
// brackets, and a zero Span is valid everywhere, so a program can build a tree
// without any text.
//
// The package checks form only. Names, types and units are the compiler's
// business.
package lang

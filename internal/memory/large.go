package memory

import "unsafe"

// hugePage is the usual size of a huge page.
const hugePage = 2 << 20

// Large is make for slices that may run to megabytes, and that will be filled. Where it can, it asks for huge pages,
// which take far fewer faults to fill and fewer misses of the address cache to read.
func Large[T any](length int) []T {
	items := make([]T, length)
	if size := length * int(unsafe.Sizeof(*new(T))); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), size)
		bytes = bytes[-uintptr(unsafe.Pointer(&items[0]))%hugePage:]
		preferHugePages(bytes[:len(bytes)/hugePage*hugePage])
	}
	return items
}

package memory

import (
	"math"
	"unsafe"

	"golang.org/x/sys/windows"
)

func physical() int64 {
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	if query.Find() != nil {
		return 0
	}
	var kilobytes int64
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&kilobytes))); ok == 0 {
		return 0
	}
	return kilobytes << 10
}

func capped() int64 { return math.MaxInt64 }

func preferHugePages([]byte) {}

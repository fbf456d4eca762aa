package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

func physical() int64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return 0
	}
	return int64(info.Totalram) * int64(info.Unit)
}

func capped() int64 {
	root := os.DirFS("/")
	const sizeField, dataField = 0, 5 // of /proc/self/statm
	return min(groupLimit(root)/8*7, room(root, syscall.RLIMIT_AS, sizeField), room(root, syscall.RLIMIT_DATA, dataField))
}

// room is the budget that a resource limit allows. Such limits count address space, which the runtime takes in
// large steps and never gives back, so only half of what is left is safe.
func room(root fs.FS, resource, usedField int) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return math.MaxInt64
	}
	usedPages, _ := number(root, "proc/self/statm", usedField)
	const least = 16 << 20
	return max(least, (int64(limit.Cur)-usedPages*int64(os.Getpagesize()))/2)
}

// groupLimit is the least memory limit of the process's control group and its ancestors, in either version.
func groupLimit(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without the file, there is no group
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if strings.Contains(controllers, "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			if limit, ok := number(root, path.Join(mount, group, file), 0); ok {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}

// number reads one of the whole numbers in a file.
func number(root fs.FS, name string, field int) (int64, bool) {
	text, err := fs.ReadFile(root, name)
	fields := strings.Fields(string(text))
	if err != nil || field >= len(fields) {
		return 0, false
	}
	value, err := strconv.ParseInt(fields[field], 10, 64)
	return value, err == nil
}

func preferHugePages(bytes []byte) {
	_ = syscall.Madvise(bytes, syscall.MADV_HUGEPAGE) // only advice
}

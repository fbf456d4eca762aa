package sweep

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/relc/relc/lang"
)

// A Snapshot is a file system that reads each file of the operating system once. All points of a sweep therefore see
// the same model, even if it is edited meanwhile. The zero value is ready for use.
type Snapshot struct {
	mutex sync.Mutex
	files map[string]keptFile
}

type keptFile struct {
	info fs.FileInfo
	data []byte
}

type openFile struct {
	*bytes.Reader
	info fs.FileInfo
}

func (f openFile) Stat() (fs.FileInfo, error) { return f.info, nil }
func (f openFile) Close() error               { return nil }

// Open takes any path of the operating system.
func (s *Snapshot) Open(path string) (fs.File, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	kept, ok := s.files[path]
	if !ok {
		var err error
		if kept, err = keep(path); err != nil {
			return nil, err
		}
		if s.files == nil {
			s.files = map[string]keptFile{}
		}
		s.files[path] = kept
	}
	if kept.info.Size() > lang.MaxSourceSize { // a chain in explicit files, of which only the head is kept
		return os.Open(path)
	}
	return openFile{bytes.NewReader(kept.data), kept.info}, nil
}

// Holds reports whether the file is one of those read so far, under any name.
func (s *Snapshot) Holds(file fs.FileInfo) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, kept := range s.files {
		if os.SameFile(kept.info, file) {
			return true
		}
	}
	return false
}

// keep reads no more of a file than it takes to tell that it is too large for a source.
func keep(path string) (kept keptFile, err error) {
	file, err := os.Open(path)
	if err != nil {
		return kept, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	if kept.info, err = file.Stat(); err == nil {
		kept.data, err = io.ReadAll(io.LimitReader(file, lang.MaxSourceSize+1))
	}
	return kept, err
}

// Fingerprint digests the given texts and the content of the files read so far, wherever those lie. It begins with a
// letter, so that no spreadsheet takes it for a number.
func (s *Snapshot) Fingerprint(texts ...string) string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var digests [][]byte
	add := func(data []byte) {
		digest := sha256.Sum256(data)
		digests = append(digests, digest[:])
	}
	for _, file := range s.files {
		add(file.data)
	}
	for _, text := range texts {
		add([]byte(text))
	}
	slices.SortFunc(digests, bytes.Compare)
	digest := sha256.Sum256(bytes.Join(slices.CompactFunc(digests, bytes.Equal), nil))
	return "s" + hex.EncodeToString(digest[:6])
}

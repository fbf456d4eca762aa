package lang

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const byteOrderMark = "\ufeff"

// decode returns the characters of a file, in UTF-8 with \n for line ends.
// It also tells whether it had to guess at a code page.
func decode(data []byte) (text string, guessed bool, err error) {
	if len(data) > MaxSourceSize {
		return "", false, fmt.Errorf("the file is larger than the limit of %d MiB", MaxSourceSize>>20)
	}
	if wide := utf16Encoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", false, fmt.Errorf("the file is not valid UTF-16: %w", err)
		}
		data = decoded
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", false, errors.New("this is not a text file, since it holds zero bytes; save the model as plain text, in UTF-8")
	}
	text = strings.TrimPrefix(toUTF8(data), byteOrderMark)
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), !utf8.Valid(data), nil
}

// utf16Encoding recognises UTF-16 by its byte-order mark or, without one, by
// the zero half of its first ASCII character. It returns nil for other data.
func utf16Encoding(data []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	zero := bytes.IndexByte(data, 0)
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return little
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return big
	case zero < 0 || len(data)%2 != 0 || bytes.Count(data, []byte{0}) < len(data)/8:
		return nil
	case zero%2 == 1:
		return little
	}
	return big
}

// toUTF8 reads each line that is not UTF-8 as Windows-1252. Going by lines
// also serves a file that was pasted together from both.
func toUTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for line := range bytes.Lines(bytes.TrimPrefix(data, []byte(byteOrderMark))) {
		if utf8.Valid(line) {
			text.Write(line)
			continue
		}
		for _, b := range line {
			text.WriteRune(charmap.Windows1252.DecodeByte(b))
		}
	}
	return text.String()
}

package archive

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// A file is Zstandard frames of whole lines. Other tools read it as one stream, and we read any frame alone.
const (
	// A frame ends with the line that takes it to this size, before compression.
	frameBytes = 1 << 20
	// maxFrameBytes leaves room for the longest line.
	maxFrameBytes = 4 << 20
)

// The options are valid, so neither constructor fails.
var (
	encoder = sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(frameBytes), zstd.WithEncoderConcurrency(1))
		return e
	})
	decoder = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(maxFrameBytes), zstd.WithDecoderConcurrency(framesAtOnce))
		return d
	})
)

var errNoFrame = errors.New("it is not Zstandard frames as Grantlog writes them")

// nextFrame returns a frame as it is stored, or io.EOF. The layout is that of RFC 8878 §3.1.1.
func nextFrame(file *bufio.Reader) ([]byte, error) {
	start, err := file.Peek(zstd.HeaderMaxSize)
	if len(start) == 0 || err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var header zstd.Header
	if header.Decode(start) != nil || header.Skippable || !header.HasCheckSum {
		return nil, errNoFrame
	}
	const blockHeader, repeatedByte, checksum = 3, 1, 4
	var frame bytes.Buffer
	_, err = io.CopyN(&frame, file, int64(header.HeaderSize)+blockHeader)
	for last := false; err == nil && !last && frame.Len() < maxFrameBytes; {
		b := frame.Bytes()[frame.Len()-blockHeader:]
		bits := int64(b[0]) | int64(b[1])<<8 | int64(b[2])<<16
		size, following := bits>>3, int64(blockHeader)
		if bits>>1&3 == repeatedByte {
			size = 1
		}
		if last = bits&1 == 1; last {
			following = checksum
		}
		_, err = io.CopyN(&frame, file, size+following)
	}
	if errors.Is(err, io.EOF) {
		err = errNoFrame
	}
	return frame.Bytes(), err
}

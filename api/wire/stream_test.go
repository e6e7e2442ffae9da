package wire

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

var longList = strings.Repeat("one,two\n", streamBuffer/4)

// fetchStream serves what write produces. write can end the request's own context, as its deadline would.
func fetchStream(t *testing.T, write func(ctx context.Context, w io.Writer, endRequest func()) error) (status int, saveAs, body string, err error) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		err := Stream(w, r.WithContext(ctx), slog.New(slog.DiscardHandler), http.Header{"Content-Disposition": {"attachment"}},
			func(ctx context.Context, w io.Writer) error { return write(ctx, w, cancel) })
		if err != nil {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	defer server.Close()
	response, err := server.Client().Get(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return response.StatusCode, response.Header.Get("Content-Disposition"), string(text), err
}

func TestAStreamThatFailsEarlyIsAnError(t *testing.T) {
	status, saveAs, body, err := fetchStream(t, func(ctx context.Context, w io.Writer, endRequest func()) error {
		rows := csv.NewWriter(w)
		_ = rows.WriteAll([][]string{{"a heading"}})
		endRequest()
		<-ctx.Done()
		return ctx.Err()
	})
	if status != http.StatusServiceUnavailable || saveAs != "" || body != "" || err != nil {
		t.Errorf("got %d, %q, %q and %v", status, saveAs, body, err)
	}
}

func TestAStreamThatIsCutShortDoesNotLookWhole(t *testing.T) {
	_, _, body, err := fetchStream(t, func(_ context.Context, w io.Writer, _ func()) error {
		_, _ = io.WriteString(w, longList)
		return errors.New("the log is down")
	})
	if !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("reading it gave %v", err)
	}
	if _, err := csv.NewReader(strings.NewReader(body)).ReadAll(); err == nil || !strings.HasSuffix(body, cutShort) {
		t.Errorf("what arrived ends in %q, and as CSV gives %v", body[max(0, len(body)-100):], err)
	}
}

func TestAStreamThatHasBegunOutlastsItsRequestsDeadline(t *testing.T) {
	status, saveAs, body, err := fetchStream(t, func(ctx context.Context, w io.Writer, endRequest func()) error {
		_, _ = io.WriteString(w, longList)
		endRequest()
		_, _ = io.WriteString(w, longList)
		return ctx.Err()
	})
	if status != http.StatusOK || saveAs != "attachment" || body != longList+longList || err != nil {
		t.Errorf("got %d, %q, %d bytes and %v", status, saveAs, len(body), err)
	}
}

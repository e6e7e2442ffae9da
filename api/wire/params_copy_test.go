package wire

import (
	"bytes"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestEnteredHasTheTextAndNoFile(t *testing.T) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	_ = form.WriteField("name", "Shop") // A buffer takes every write.
	file, _ := form.CreateFormFile("logo", "logo.png")
	_, _ = file.Write([]byte("pixels"))
	_ = form.Close()
	request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", &body)
	request.Header.Set("Content-Type", form.FormDataContentType())

	params, err := Form(request, 100)
	if got, want := fmt.Sprint(params.Entered()), "map[logo:[uploaded] name:[Shop]]"; err != nil || got != want {
		t.Errorf("got %s and error %v, want %s", got, err, want)
	}
}

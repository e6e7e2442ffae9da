package dispatcher

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/grantlog/grantlog/webhook"
)

// signedHeader signs one attempt in both schemes. hashes are the SHA-256 of the
// app's valid secrets, the current one first. Only Standard Webhooks has room for several.
func signedHeader(event webhook.Event, body []byte, hashes [][]byte, now time.Time) http.Header {
	timestamp := strconv.FormatInt(now.Unix(), 10)
	standard := make([]string, len(hashes))
	for i, hash := range hashes {
		standard[i] = "v1," + base64.StdEncoding.EncodeToString(sign(hash, event.ID+"."+timestamp+".", body))
	}
	return http.Header{
		"Content-Type":       {"application/json"},
		"User-Agent":         {"Grantlog-Webhooks"},
		"X-Pxxl-Event":       {event.Name},
		"X-Pxxl-Action-Type": {event.Name},
		"X-Pxxl-Timestamp":   {timestamp},
		"X-Pxxl-Signature":   {hex.EncodeToString(sign(hex.AppendEncode(nil, hashes[0]), timestamp+".", body))},
		"Webhook-Id":         {event.ID},
		"Webhook-Timestamp":  {timestamp},
		"Webhook-Signature":  {strings.Join(standard, " ")},
	}
}

func sign(key []byte, prefix string, body []byte) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(prefix))
	mac.Write(body)
	return mac.Sum(nil)
}

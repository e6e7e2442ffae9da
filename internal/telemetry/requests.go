package telemetry

import (
	"cmp"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
)

var methods = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodHead, http.MethodOptions}

// answer notes what a handler did.
type answer struct {
	http.ResponseWriter
	route  string
	status int
}

func (a *answer) WriteHeader(status int) {
	if a.status < http.StatusOK {
		a.status = status
	}
	a.ResponseWriter.WriteHeader(status)
}

// Unwrap serves http.ResponseController.
func (a *answer) Unwrap() http.ResponseWriter { return a.ResponseWriter }

// NameRoute says what a request is counted under. The names must be few.
func NameRoute(w http.ResponseWriter, route string) {
	switch w := w.(type) {
	case *answer:
		w.route = route
	case interface{ Unwrap() http.ResponseWriter }:
		NameRoute(w.Unwrap(), route)
	}
}

// WatchRequests counts, traces and, at the debug level, logs each request.
func (t *Telemetry) WatchRequests(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began, a, method := time.Now(), &answer{ResponseWriter: w, route: "other"}, r.Method
		if !slices.Contains(methods, method) {
			method = "_OTHER"
		}
		ctx := r.Context()
		if t.traces != nil {
			// Not tracestate, which is the caller's own text.
			ctx = propagation.TraceContext{}.Extract(ctx, propagation.MapCarrier{"traceparent": r.Header.Get("Traceparent")})
			ctx, _ = t.traces.Tracer(scope).Start(ctx, method, trace.WithSpanKind(trace.SpanKindServer))
			r = r.WithContext(ctx)
		}
		defer func() { t.note(trace.SpanFromContext(ctx), r, a, method, time.Since(began)) }()
		next.ServeHTTP(a, r)
	})
}

func (t *Telemetry) note(span trace.Span, r *http.Request, a *answer, method string, took time.Duration) {
	status, id := cmp.Or(a.status, http.StatusOK), a.Header().Get("X-Request-Id")
	t.requests.WithLabelValues(a.route, method, strconv.Itoa(status)).Inc()
	t.requestSeconds.WithLabelValues(a.route).Observe(took.Seconds())
	t.logger.LogAttrs(r.Context(), slog.LevelDebug, "request", slog.String("request_id", id), slog.String("method", method),
		slog.String("route", a.route), slog.Int("status", status), slog.Float64("ms", float64(took.Microseconds())/1000))
	if !span.IsRecording() {
		return
	}
	span.SetName(method + " " + a.route)
	span.SetAttributes(attribute.String("http.request.method", method), attribute.String("http.route", a.route),
		attribute.Int("http.response.status_code", status), attribute.String("grantlog.request_id", id))
	if status >= http.StatusInternalServerError {
		span.SetStatus(codes.Error, "")
	}
	span.End()
}

// Package telemetry counts and traces what a node does. It sends nothing
// anywhere unless the operator names an endpoint. Labels and attributes are
// route templates, kinds and outcomes: never a path, a query, an id or an error's text.
package telemetry

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/sdk/resource"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
)

const scope = "github.com/grantlog/grantlog"

var seconds = []float64{.001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10}

// Telemetry is one node's instruments. A node that nobody watches has none.
type Telemetry struct {
	Registry *prometheus.Registry

	logger *slog.Logger
	// traces is nil unless there is an endpoint.
	traces *sdk.TracerProvider

	requests, appends *prometheus.CounterVec
	requestSeconds    *prometheus.HistogramVec
	appendSeconds     prometheus.Histogram
	appendedBytes     prometheus.Counter
	// byEvent has the counters that an event of a type raises.
	byEvent map[string]prometheus.Counter
}

// New makes the instruments. tracesURL, unless empty, takes OTLP over HTTP.
func New(ctx context.Context, tracesURL string, logger *slog.Logger) (*Telemetry, error) {
	registry := prometheus.NewRegistry()
	add := promauto.With(registry)
	t := &Telemetry{
		Registry: registry,
		logger:   logger,
		requests: add.NewCounterVec(prometheus.CounterOpts{Name: "grantlog_http_requests_total", Help: "Requests answered."}, []string{"route", "method", "status"}),
		requestSeconds: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "grantlog_http_request_duration_seconds", Help: "Time to answer a request.", Buckets: seconds}, []string{"route"}),
		appends: add.NewCounterVec(prometheus.CounterOpts{Name: "grantlog_log_appends_total", Help: "Attempts to append to the log."}, []string{"outcome"}),
		appendSeconds: add.NewHistogram(prometheus.HistogramOpts{
			Name: "grantlog_log_append_duration_seconds", Help: "Time that an attempt to append took.", Buckets: seconds}),
		appendedBytes: add.NewCounter(prometheus.CounterOpts{Name: "grantlog_log_appended_bytes_total", Help: "The data and metadata of the events that were appended."}),
		byEvent:       eventCounters(add),
	}
	for _, outcome := range []string{stored, conflict, failed} {
		t.appends.WithLabelValues(outcome) // A series that starts at zero shows its first rise.
	}
	if tracesURL == "" {
		return t, nil
	}
	exporter, err := otlptracehttp.New(ctx, otlptracehttp.WithEndpointURL(tracesURL))
	if err != nil {
		return nil, fmt.Errorf("prepare to send traces: %w", err)
	}
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { logger.Warn("cannot send traces", "error", err) }))
	service, err := resource.Merge(resource.NewSchemaless(attribute.String("service.name", "grantlog")), resource.Environment())
	t.traces = sdk.NewTracerProvider(sdk.WithBatcher(exporter), sdk.WithResource(service))
	return t, err
}

// Close sends the last spans.
func (t *Telemetry) Close() {
	if t.traces == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	if err := t.traces.Shutdown(ctx); err != nil {
		t.logger.Warn("cannot send traces", "error", err)
	}
}

// Step begins a span within a request that is being traced, and otherwise costs next to nothing.
func Step(ctx context.Context, name string) (end func(error)) {
	parent := trace.SpanFromContext(ctx)
	if !parent.IsRecording() {
		return func(error) {}
	}
	_, span := parent.TracerProvider().Tracer(scope).Start(ctx, name)
	return func(err error) {
		if err != nil {
			span.SetStatus(codes.Error, "")
		}
		span.End()
	}
}

package node

import (
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

func (n *Node) serveMetrics(ctx context.Context) error {
	if n.config.MetricsListen == "" {
		return nil
	}
	listener, err := Listen(n.config.MetricsListen, "GRANTLOG_METRICS_LISTEN")
	if err != nil {
		return err
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), n.Dispatcher.Collector())
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError}))
	return n.serveHTTP(ctx, listener, routes)
}

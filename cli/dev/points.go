package dev

import (
	"context"
	"fmt"
	"net"
	"path/filepath"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/api"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/examples/points"
)

// servePoints runs the example service, and puts it behind the guard unless the operator has a routes file.
func (i *instance) servePoints(ctx context.Context, databaseURL string) (stop func(), err error) {
	pool, err := pgxpool.New(ctx, databaseURL)
	if err != nil {
		return nil, err
	}
	routes, err := points.New(ctx, pool)
	var listener net.Listener
	if err == nil {
		listener, err = i.folder.listenAgain("points")
	}
	if err != nil {
		pool.Close()
		return nil, fmt.Errorf("start the points example: %w", err)
	}
	server := api.NewServer(loopbackOnly(routes), i.Logger)
	go func() { _ = server.Serve(listener) }() // It ends when it is closed.
	path, err := filepath.Abs(i.folder.path(guardFile))
	if err == nil {
		err = i.folder.writeText(guardFile, points.GuardFile("http://"+listener.Addr().String()))
	}
	i.Values.Default(settings.GuardFile, path)
	stop = func() {
		server.Close()
		pool.Close()
	}
	if err != nil {
		stop()
	}
	return stop, err
}

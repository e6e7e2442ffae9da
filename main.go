// Grantlog is an OAuth 2.0 and OpenID Connect server whose source of truth is an event log.
package main

import (
	"os"

	"github.com/grantlog/grantlog/cli"
	_ "github.com/grantlog/grantlog/cli/timerslack"
)

func main() { os.Exit(cli.Main()) }

package cli

import (
	"cmp"
	"os"
	"os/user"
	"strconv"
)

// operatorName is who runs this command, as account@host. The system says so, and nothing proves it.
func operatorName() string {
	account := "uid " + strconv.Itoa(os.Getuid()) // A container often has no name for it.
	if current, err := user.Current(); err == nil {
		account = current.Username
	}
	host, _ := os.Hostname()
	name := account + "@" + cmp.Or(host, "unknown")
	if caller := os.Getenv("SUDO_USER"); caller != "" {
		name += " (sudo by " + caller + ")"
	}
	return name
}

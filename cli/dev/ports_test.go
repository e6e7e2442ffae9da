package dev

import (
	"net"
	"testing"
)

func TestAServiceKeepsItsPortUnlessThatIsTaken(t *testing.T) {
	f := folder(t.TempDir())
	open := func() net.Listener {
		listener, err := f.listenAgain("mail")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { listener.Close() })
		return listener
	}
	open()
	moved := open()
	moved.Close()
	if got, want := open().Addr().String(), moved.Addr().String(); got != want {
		t.Errorf("after a restart it listens on %s, want %s", got, want)
	}
}

package localpg

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// standIns are the accounts that may run Postgres for root, whom it refuses.
// initdb insists on an account that has a name.
var standIns = []string{"postgres", "nobody", "daemon"}

// account is who Postgres runs as. The zero value is the current user.
type account struct {
	credential *syscall.Credential
}

// chooseAccount returns the current user, or a stand-in for root: the owner of
// the data if there is such an account, so that data never changes hands needlessly.
func chooseAccount(data string) (account, error) {
	if os.Geteuid() != 0 {
		return account{}, nil
	}
	if uid, err := ownerOf(data); err == nil {
		if owner, ok := unprivileged(user.LookupId(strconv.FormatUint(uint64(uid), 10))); ok {
			return owner, nil
		}
	}
	for _, name := range standIns {
		if standIn, ok := unprivileged(user.Lookup(name)); ok {
			return standIn, nil
		}
	}
	return account{}, errors.New("there is no account to run Postgres, which refuses root: " +
		"add one with `useradd --system postgres`, or run as an ordinary user")
}

// unprivileged accepts the result of a user look-up unless it failed or found root.
func unprivileged(u *user.User, err error) (account, bool) {
	if err != nil {
		return account{}, false
	}
	// Signed, because nobody is -2 on macOS.
	uid, uidErr := strconv.ParseInt(u.Uid, 10, 64)
	gid, gidErr := strconv.ParseInt(u.Gid, 10, 64)
	if uidErr != nil || gidErr != nil || uid == 0 {
		return account{}, false
	}
	return account{&syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}, true
}

// take gives the account a tree that is not yet its own, such as data that root
// has copied. The top goes last, so an interrupted handover is done again.
func (a account) take(dir string) error {
	if a.credential == nil {
		return nil
	}
	if uid, err := ownerOf(dir); err != nil || uid == a.credential.Uid {
		return err
	}
	uid, gid := int(a.credential.Uid), int(a.credential.Gid)
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == dir {
			return err
		}
		return os.Lchown(path, uid, gid)
	})
	if err == nil {
		err = os.Lchown(dir, uid, gid)
	}
	if err != nil {
		return fmt.Errorf("hand the data to user %d, since Postgres refuses root (%w): run as an ordinary user", uid, err)
	}
	return nil
}

func ownerOf(path string) (uint32, error) {
	var stat syscall.Stat_t
	if err := syscall.Stat(path, &stat); err != nil {
		return 0, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	return stat.Uid, nil
}

//go:build interop

package interop_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/archive"
)

const seaweedIdentities = `{"identities": [{"name": "grantlog", "actions": ["Admin", "Read", "List", "Write"],
	"credentials": [{"accessKey": "archiver", "secretKey": "a/secret+key"}]}]}`

// seaweed starts SeaweedFS, and returns the URL of a bucket in which no version of an object can be changed or removed.
func seaweed(t *testing.T) string {
	args := []string{"server", "-s3", "-dir", t.TempDir(), "-ip", "127.0.0.1", "-master.telemetry=false", "-master.volumeSizeLimitMB", "16", "-volume.max", "30",
		"-s3.port.iceberg", "0", "-s3.config", rig.File(t, seaweedIdentities)}
	ports := map[string]string{}
	for _, part := range []string{"master", "volume", "filer", "s3"} {
		for _, flag := range []string{"-" + part + ".port", "-" + part + ".port.grpc"} {
			_, ports[flag], _ = net.SplitHostPort(freeAddress(t))
			args = append(args, flag, ports[flag])
		}
	}
	weed := exec.Command("weed", args...)
	rig.Check(t, weed.Start())
	t.Cleanup(func() {
		_ = weed.Process.Kill()
		_ = weed.Wait()
	})
	address := "127.0.0.1:" + ports["-s3.port"]
	client := rig.Must(minio.New(address, &minio.Options{Creds: credentials.NewStaticV4("archiver", "a/secret+key", ""), MaxRetries: 1}))(t)
	rig.Eventually(t, "SeaweedFS makes a bucket", func() bool {
		return client.MakeBucket(t.Context(), "history", minio.MakeBucketOptions{ObjectLocking: true}) == nil
	})
	rig.Check(t, client.SetObjectLockConfig(t.Context(), "history", new(minio.Compliance), new(uint(1)), new(minio.Days)))
	return "s3://archiver:a%2Fsecret+key@history/site/one?endpoint=http://" + address
}

func TestArchivingIntoAWriteOnceBucket(t *testing.T) {
	t.Parallel()
	bucket := seaweed(t)
	s := rig.Start(t, "GRANTLOG_ARCHIVE_URL", bucket)
	s.Secret("a/secret+key", "a%2Fsecret+key")
	app, ada := s.App(nil), s.User("ada")
	tokens := s.SignedIn(ada).Grant(app)
	for range 2 {
		tokens = s.Refresh(app, tokens.Refresh).Tokens()
		timeline := s.Command("audit", "replay", "--user", ada.Email, "--json").Succeeds()
		s.Archive()
		rig.Equal(t, "the timeline", s.Command("audit", "replay", "--user", ada.Email, "--json").Succeeds(), timeline)
		s.Command("doctor", "--json").JSON().Want(0, "s3://history/site/one takes files")
	}
	s.Command("audit", "verify").Succeeds()
	s.Command("audit", "verify", "--file", rig.File(t, s.Command("log", "export").Succeeds())).Succeeds()

	store := rig.Must(archive.At(bucket, archive.S3Defaults{}))(t)
	first := rig.Must(s.Node.Audit.Trail.History().View(t.Context()))(t).Files[0].Name
	rig.Equal(t, "the answer to replacing a file", store.Create(t.Context(), first, strings.NewReader("other"), 5), os.ErrExist)
	s.Values["GRANTLOG_ARCHIVE_KEEP"] = "1ms"
	rig.Equal(t, "the files that expired", s.Command("log", "archive", "--json").JSON().Field("expired_files"), "2")
	rig.Equal(t, "where history begins", s.Command("audit", "verify", "--json").JSON().Field("begins", "after_seal"), "2")

	s.Seal()
	s.Values["GRANTLOG_ARCHIVE_URL"] = strings.Replace(bucket, "archiver:", "stranger:", 1)
	s.Command("log", "archive", "--older-than", "0s").Fails("the archive is unavailable", "GRANTLOG_ARCHIVE_URL")
}

func TestDuckDBRunsTheManualsQuery(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	s := rig.Start(t, "GRANTLOG_ARCHIVE_URL", archive.Folder(folder).String(), "GRANTLOG_USER_WRITE_BUDGET", "off")
	app, ada := s.App(nil), s.SignedIn(s.User("ada"))
	const signIns = 800 // Enough for several frames.
	for i := range signIns {
		if ada.Grant(app); i == 0 {
			s.Archive()
		}
	}
	s.Archive()

	query := regexp.MustCompile("(?s)```sql\n(.*?)```").FindSubmatch(rig.Must(os.ReadFile("../../docs/archive.md"))(t))[1]
	duckdb := exec.Command("duckdb", "-csv", "-noheader", "-c", "SET autoinstall_known_extensions = false; "+string(query))
	duckdb.Dir, duckdb.Stderr = folder, os.Stderr
	var counted int
	for row := range strings.Lines(string(rig.Must(duckdb.Output())(t))) { // There are two around midnight.
		var count int
		rig.Must(fmt.Sscanf(row[len("2030-03-01"):], ","+app.ID.String()+",%d", &count))(t)
		counted += count
	}
	rig.Equal(t, "the sign-ins", counted, signIns)
}

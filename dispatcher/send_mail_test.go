package dispatcher

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/grantlog/grantlog/dispatcher/mail"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/mailtest"
)

func (w *world) startRelay() *mailtest.Relay {
	relay := must(mailtest.Start(mailtest.Options{}))
	w.Cleanup(relay.Close)
	w.mailer = must(mail.NewSender("smtp://"+relay.Addr, "login@login.test"))
	return relay
}

// expectMail settles and compares all the mail so far, each as "recipient: subject".
func (w *world) expectMail(relay *mailtest.Relay, want ...string) []mailtest.Message {
	w.Helper()
	w.settle()
	var got []string
	for _, message := range relay.Messages() {
		got = append(got, message.To+": "+message.Subject)
	}
	if !slices.Equal(got, want) {
		w.Fatalf("mailed %q, want %q", got, want)
	}
	return relay.Messages()
}

func (w *world) requestLink(user uuid.UUID, purpose domain.LinkPurpose, number int64, to domain.Personal) {
	w.append(domain.UserStream(user), domain.LinkRequested{Purpose: purpose, Number: number, To: to, ExpiresAt: w.now().Add(purpose.Lifetime())})
}

func TestEachLinkIsMailedToItsAddress(t *testing.T) {
	onBothLogs(t, func(w *world) {
		relay := w.startRelay()
		w.start()
		user := w.register("ada@example.test")
		var want []string
		var number int64
		for purpose, subject := range map[domain.LinkPurpose]string{
			domain.VerifyEmail: "Confirm your email address", domain.ChangeEmail: "Confirm your new email address",
			domain.ResetPassword: "Reset your password", domain.RecoverAccount: "You already have an account",
		} {
			number++
			w.requestLink(user, purpose, number, "to@example.test")
			want = append(want, "to@example.test: "+subject)
			message := w.expectMail(relay, want...)[number-1]

			link := regexp.MustCompile(`https://login\.test/link\?token=(\S+)`).FindStringSubmatch(message.Text)
			if link == nil || !strings.Contains(message.HTML, `href="`+link[0]+`"`) || strings.Contains(message.Text+message.HTML, "Ada") {
				w.Fatalf("want a link and no name in:\n%s\n%s", message.Text, message.HTML)
			}
			if token, genuine := w.journal.Ring().Check(keys.MailedLink, link[1]); !genuine || token.ID != user || token.Generation != number {
				w.Errorf("the link is for %+v", token)
			}
		}
	})
}

func TestMailIsRetriedUnlessItsAddressIsRefused(t *testing.T) {
	w := newWorld(t)
	relay := w.startRelay()
	n, user := w.start(), w.register("ada@example.test")
	relay.Refuse(550)
	w.append(domain.UserStream(user), domain.PasswordChanged{})
	w.settle()
	relay.Refuse(451)
	w.requestLink(user, domain.ResetPassword, 1, "ada@example.test")
	w.settle()
	w.pass(time.Second)

	relay.Refuse(0)
	w.expectMail(relay)
	w.pass(10 * time.Second)
	w.advance(time.Hour)
	w.expectMail(relay, "ada@example.test: Reset your password")
	for outcome, want := range map[string]float64{"failed": 1, "retrying": 2, "delivered": 1} {
		if got := testutil.ToFloat64(n.outcomes.WithLabelValues("mail", outcome)); got != want {
			t.Errorf("%v mails are counted as %s, want %v", got, outcome, want)
		}
	}
	if logged := w.output.String(); !strings.Contains(logged, "answered 550") || strings.Contains(logged, "example.test") {
		t.Error("the log must give the relay's code, and no address")
	}
}

func TestLateMailGoesOnlyWhereItStillShould(t *testing.T) {
	w := newWorld(t)
	withoutMail := w.start()
	moved, replaced, erased := w.register("old@example.test"), w.register("replaced@example.test"), w.register("erased@example.test")
	w.append(domain.UserStream(moved), domain.EmailChanged{Email: "new@example.test", PreviousEmail: "old@example.test"})
	w.requestLink(replaced, domain.ResetPassword, 1, "replaced@example.test")
	w.append(domain.UserStream(replaced), domain.EmailVerified{})
	w.append(domain.UserStream(erased), domain.PasswordChanged{}, domain.UserErased{})
	if err := w.journal.ErasePersonKey(t.Context(), erased); err != nil {
		t.Fatal(err)
	}
	w.settle()
	if backlog, _, err := withoutMail.Stats(t.Context()); backlog != 0 || err != nil {
		t.Errorf("a node without mail counts a backlog of %d: %v", backlog, err)
	}

	relay := w.startRelay()
	w.start()
	slices.Reverse(w.nodes) // Settling asks the first node whether anything is due.
	w.expectMail(relay, "old@example.test: Your email address was changed")
}

func TestAMailReadsNoOldEventsOfItsUser(t *testing.T) {
	t.Parallel()
	const history = 100
	pool := newPool(t)
	log := rig.Embedded(t, pool)
	w := worldOn(t, log, pool)
	relay := w.startRelay()
	model := w.start().config.Core
	ada := w.register("ada@example.test")
	w.append(domain.UserStream(ada), slices.Repeat([]domain.Event{domain.TOTPUsed{}}, history)...)
	rig.Check(t, model.Await(t.Context(), must(w.journal.Head(t.Context()))))
	w.await("core answers", func() bool { return model.Ready(t.Context()) == nil })

	last := must(journal.Load[domain.User](t.Context(), w.journal, domain.UserStream(ada))).Revision()
	log.StreamEvents.Store(0)
	must(w.journal.Append(t.Context(), journal.Write{Stream: domain.UserStream(ada), Expected: last, At: w.now(), Actor: domain.System, Person: ada,
		Events: []domain.Event{domain.PasswordChanged{}}}))
	w.expectMail(relay, "ada@example.test: Your password was changed")
	if read := log.StreamEvents.Load(); read >= history {
		t.Errorf("the mail read %d events", read)
	}
}

package esdb

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// A remedy is what may make a failed call succeed.
type remedy int

const (
	none remedy = iota
	repeat
	reconnect
)

var (
	errBadLogin = errors.New("EventStoreDB does not accept the user name and password in its URL")
	errDenied   = errors.New("EventStoreDB denied access: connect over TLS as a user in $admins, which reading $all needs")
	// errBadPosition means a position points into the middle of a record.
	errBadPosition = fmt.Errorf("%w: no event starts at that position", eventlog.ErrInvalid)
)

// diagnose turns an error of the client, which may be one of its own, a bare
// gRPC status or a mere EOF, into the contract's.
func diagnose(err error) (remedy, error) {
	if err == nil || errors.Is(err, errBadPosition) || errors.Is(err, eventlog.ErrCheckpointLost) || errors.Is(err, eventlog.ErrConflict) {
		return none, err
	}
	switch clientCode(err) {
	case client.ErrorCodeWrongExpectedVersion:
		return none, eventlog.ErrConflict
	case client.ErrorCodeStreamDeleted:
		return none, eventlog.ErrErased
	}
	switch status.Code(err) {
	case codes.Unauthenticated:
		return none, errBadLogin
	case codes.PermissionDenied:
		return none, errDenied
	case codes.InvalidArgument, codes.Unimplemented:
		return none, fmt.Errorf("EventStoreDB refused the request: %s", describe(err))
	case codes.Aborted: // A commit timed out, or a subscription overflowed.
		return repeat, unavailable(err)
	default:
		return reconnect, unavailable(err)
	}
}

// unavailable keeps only the text of the cause, so that a context of ours that
// ended is never mistaken for the caller's.
func unavailable(cause error) error {
	return fmt.Errorf("%w: %s", eventlog.ErrUnavailable, describe(cause))
}

// clientApology is what the client puts before an error whose code it has no words for.
var clientApology = regexp.MustCompile(`\[ErrorCode \d+\] \(sorry, [^)]*\) method\)(: )?`)

func describe(err error) string {
	return cmp.Or(clientApology.ReplaceAllString(err.Error(), ""), "the client gave no reason")
}

// clientCode looks through wrapping, which the client's own FromError does not.
func clientCode(err error) client.ErrorCode {
	if known, ok := errors.AsType[*client.Error](err); ok {
		return known.Code()
	}
	return client.ErrorCodeUnknown
}

// rejected reports an answer, as opposed to a failure to get one, that gives no
// usable reason. A read from the middle of a record gets such an answer.
func rejected(err error) bool {
	answer, ok := status.FromError(err)
	return ok && (answer.Code() == codes.Unknown || answer.Code() == codes.InvalidArgument)
}

// streamNotFound tells the server's message that a stream is missing from the
// gRPC status NotFound, which gets the same code but may mean "not the leader".
func streamNotFound(err error) bool {
	return clientCode(err) == client.ErrorCodeResourceNotFound && status.Code(err) != codes.NotFound
}

package queue

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// These add the columns by which SQL picks work, as the domain computes them.
type (
	deliveryRow struct {
		Item
		EndpointID uuid.UUID `json:"endpoint_id"`
		Lane       uuid.UUID `json:"lane"`
		Stubborn   bool      `json:"stubborn"`
	}
	endpointRow struct {
		domain.Endpoint
		OpensAt      time.Time `json:"opens_at,omitzero"`
		Parallel     int       `json:"parallel"`
		ProbesNewest bool      `json:"probes_newest"`
	}
)

// projector applies one batch. The rows do not depend on where batches begin and end.
type projector struct {
	tx         pgx.Tx
	standings  standings
	endpoints  *rows[endpointRow]
	deliveries *rows[deliveryRow]
	touched    touched
	visitors   *rows[visitorRow]
}

// CauseOf presents an entry to the domain.
func CauseOf(entry journal.Entry) domain.Cause {
	return domain.Cause{Event: entry.Event, ID: entry.ID, Stream: entry.Stream, Revision: int64(entry.Revision), At: entry.Time}
}

func apply(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
	p := &projector{tx: tx, standings: newStandings(), touched: newTouched(),
		endpoints: rowsOf[endpointRow]("endpoints"), deliveries: rowsOf[deliveryRow]("deliveries"), visitors: rowsOf[visitorRow]("visitors")}
	if err := p.load(ctx, entries); err != nil {
		return err
	}
	for _, entry := range entries {
		if err := errors.Join(p.fold(ctx, entry), p.foldLogouts(ctx, entry)); err != nil {
			return err
		}
	}
	return send(ctx, tx, p.standings.queueSave, p.visitors.queueSave, p.endpoints.queueSave, p.deliveries.queueSave, p.touched.queueReschedule)
}

// load takes two steps, so that the codes of an app with no webhook cost only
// the look-up of its endpoint.
func (p *projector) load(ctx context.Context, entries []journal.Entry) error {
	changing := map[uuid.UUID]bool{}
	for _, entry := range entries {
		p.standings.wantToFold(entry)
		p.wantForLogouts(entry)
		if id, ok := endpointOf(entry); ok {
			p.endpoints.want(id)
			changing[id] = changing[id] || entry.Stream.Kind() == domain.AppKind
		}
		if entry.Stream.Kind() == domain.DeliveryStreamKind {
			p.deliveries.want(entry.Stream.ID())
		}
		if _, pauses := entry.Event.(domain.EndpointPaused); pauses {
			p.endpoints.want(domain.MailRelay)
		}
	}
	if err := send(ctx, p.tx, p.standings.queueLoad, p.visitors.queueLoad, p.endpoints.queueLoad, p.deliveries.queueLoad); err != nil {
		return err
	}
	for _, entry := range entries {
		if d, ok := CauseOf(entry).Delivery(); ok && !d.Kind.IsMail() && (changing[d.AppID] || p.endpoint(d.AppID).URLHash != "") {
			p.standings.wantToQueue(d, entry.Event)
		}
		p.wantMoreForLogouts(entry, changing)
	}
	return send(ctx, p.tx, p.standings.queueLoad, p.visitors.queueLoad, p.endpoints.queueLoad)
}

// Concerns reports whether an event could make a delivery due.
func Concerns(entry journal.Entry) bool {
	_, ok := endpointOf(entry)
	_, endsSessions := userWhoseSessionsEnd(entry)
	return ok || endsSessions
}

func endpointOf(entry journal.Entry) (uuid.UUID, bool) {
	switch e := entry.Event.(type) {
	case interface{ EndpointID() uuid.UUID }:
		return e.EndpointID(), true
	case domain.EndpointPaused:
		return e.AppID, true
	case domain.FailedWebhooksRequeued:
		return e.AppID, true
	}
	if entry.Stream.Kind() == domain.AppKind {
		return entry.Stream.ID(), true
	}
	d, ok := CauseOf(entry).Delivery()
	return d.EndpointID(), ok
}

func (p *projector) fold(ctx context.Context, entry journal.Entry) error {
	p.standings.fold(entry)
	id, concerned := endpointOf(entry)
	if !concerned {
		return nil
	}
	if delivery, caused := CauseOf(entry).Delivery(); caused {
		p.enqueue(delivery, entry)
		return nil
	}
	before := p.endpoint(id)
	after := before.Evolve(entry.Event, entry.Time)
	if item := p.deliveries.get(entry.Stream.ID()).Item; item.Status != "" { // Else it was pruned.
		if attempted, ok := entry.Event.(domain.DeliveryAttempted); ok {
			after = after.After(item.Delivery, attempted, entry.Time)
		}
		p.putDelivery(Item{item.Evolve(entry.Event, entry.Time), item.Position, entry.Revision})
	}
	p.putEndpoint(after)
	if notice, owned := CauseOf(entry).PauseNotice(after); owned && after.Paused && !before.Paused {
		p.enqueue(notice, entry)
	}
	if change, ok := backlogChangeFor(entry, before, after); ok {
		return p.changeBacklog(ctx, change)
	}
	return nil
}

func (p *projector) enqueue(delivery domain.Delivery, cause journal.Entry) {
	endpoint := p.endpoint(delivery.EndpointID())
	delivery, admitted := endpoint.Admit(delivery)
	if code, isCode := cause.Event.(domain.CodeIssued); !admitted || isCode && p.standings.bornDead(code, endpoint, cause.Time) {
		return
	}
	item := Item{delivery, cause.Position, eventlog.NoStream}
	if cause.Stream == domain.DeliveryStream(delivery.ID) {
		item.Revision = cause.Revision
	}
	if delivery.Kind.IsWebhook() {
		item.Sequence = p.standings.number(delivery)
	}
	p.putDelivery(item)
	p.putEndpoint(endpoint)
}

func (p *projector) endpoint(id uuid.UUID) domain.Endpoint { return p.endpoints.get(id).Endpoint }

func (p *projector) putEndpoint(endpoint domain.Endpoint) {
	p.endpoints.put(endpoint.ID, endpointRow{endpoint, endpoint.OpensAt(), endpoint.Parallel(), endpoint.ProbesNewest()})
	p.touched.endpoints[endpoint.ID] = true
}

func (p *projector) putDelivery(item Item) {
	p.deliveries.put(item.ID, deliveryRow{item, item.EndpointID(), item.Lane(), item.Stubborn()})
	p.touched.lanes[item.Lane()] = true
}

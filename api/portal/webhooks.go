package portal

import "github.com/grantlog/grantlog/api/wire"

func (a appVisit) showWebhooks() error {
	paging := a.Params.Paging()
	if err := a.Params.Err(); err != nil {
		return err
	}
	page, err := a.Dispatcher.Deliveries(a.Ctx, a.Actor(), a.app, paging)
	if err != nil {
		return err
	}
	endpoint, err := a.Dispatcher.Endpoint(a.Ctx, a.Actor(), a.app)
	if err != nil {
		return err
	}
	return a.render("app_webhooks", webhooksTab, data{"Page": page, "Endpoint": endpoint})
}

func (a appVisit) queue(notice string, action func() error) error {
	return a.Save(a.again(appVisit.showWebhooks), a.routeOf(a.app, webhooksTab), notice, action)
}

func (a appVisit) sendTest() error {
	return a.queue("A test is on its way.", func() error {
		_, err := a.Webhooks.SendTest(a.Ctx, a.Actor(), a.app)
		return err
	})
}

func (a appVisit) redeliver() error {
	id, err := wire.IDVar(a.R, "delivery")
	if err != nil {
		return err
	}
	return a.queue("The delivery is on its way again.", func() error {
		_, err := a.Webhooks.Redeliver(a.Ctx, a.Actor(), a.app, id)
		return err
	})
}

func (a appVisit) redeliverFailed() error {
	return a.queue("The failed deliveries are on their way again.", func() error {
		_, err := a.Webhooks.RedeliverFailed(a.Ctx, a.Actor(), a.app)
		return err
	})
}

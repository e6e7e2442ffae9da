package points

import (
	"context"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

const welcomePoints = 1000

type account struct {
	name    string
	opening int64
}

func userAccount(id string) account { return account{"user " + id, welcomePoints} }

func appAccount(clientID string) account { return account{"app " + clientID, 0} }

type ledger struct{ pool *pgxpool.Pool }

func (l ledger) create(ctx context.Context) error {
	_, err := l.pool.Exec(ctx, `
		CREATE SCHEMA IF NOT EXISTS points;
		CREATE TABLE IF NOT EXISTS points.accounts (name text PRIMARY KEY, balance bigint NOT NULL CHECK (balance >= 0));
		CREATE TABLE IF NOT EXISTS points.movements (at timestamptz DEFAULT now(), payer text, payee text, amount bigint, description text)`)
	return err
}

func (l ledger) balance(ctx context.Context, of account) (balance int64, err error) {
	err = l.pool.QueryRow(ctx, `SELECT balance FROM points.accounts WHERE name = $1`, of.name).Scan(&balance)
	if errors.Is(err, pgx.ErrNoRows) {
		return of.opening, nil
	}
	return balance, err
}

// move returns what the payer has left. However many run at once, none overdraws.
func (l ledger) move(ctx context.Context, payer, payee account, amount int64, description string) (left int64, err error) {
	if amount <= 0 || strings.ContainsRune(description, 0) {
		return 0, refusal("amount must be a whole number above 0, and description plain text")
	}
	err = pgx.BeginFunc(ctx, l.pool, func(tx pgx.Tx) error {
		// Both rows are locked in name order, so that opposite transfers cannot deadlock.
		_, err := tx.Exec(ctx, `
			INSERT INTO points.accounts SELECT * FROM (VALUES ($1::text, $2::bigint), ($3, $4)) AS a ORDER BY 1
			ON CONFLICT (name) DO UPDATE SET name = excluded.name`, payer.name, payer.opening, payee.name, payee.opening)
		if err != nil {
			return err
		}
		err = tx.QueryRow(ctx, `UPDATE points.accounts SET balance = balance - $2 WHERE name = $1 AND balance >= $2 RETURNING balance`, payer.name, amount).Scan(&left)
		if errors.Is(err, pgx.ErrNoRows) {
			return refusal("insufficient points")
		}
		if err == nil {
			_, err = tx.Exec(ctx, `
				WITH credit AS (UPDATE points.accounts SET balance = balance + $3 WHERE name = $2)
				INSERT INTO points.movements (payer, payee, amount, description) VALUES ($1, $2, $3, $4)`, payer.name, payee.name, amount, description)
		}
		return err
	})
	return left, err
}

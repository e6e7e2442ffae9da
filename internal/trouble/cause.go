// Package trouble names why a node refuses to serve, in the same words for its log, /readyz and doctor.
package trouble

// Cause is one reason. Its texts are fixed, so anyone may see them: what a store said stays in the node's log.
type Cause struct {
	Name, Meaning, Cure string
	Kind                Kind
}

func (c *Cause) Error() string { return c.Meaning }

// Kind says how causes bear on each other.
type Kind int

const (
	// Fault is something wrong with a store or a read model.
	Fault Kind = iota
	// Symptom is what requests see of a fault. It is named only while no fault is known.
	Symptom
	// Limit is a refusal that the node or its operator has chosen.
	Limit
)

// All lists the causes.
var All []*Cause

func define(kind Kind, name, meaning, cure string) *Cause {
	All = append(All, &Cause{Name: name, Meaning: meaning, Cure: cure, Kind: kind})
	return All[len(All)-1]
}

// The causes. docs/monitoring.md explains each.
var (
	PostgresDown = define(Fault, "postgres_down", "Postgres is not answering",
		"check that it is running, what its own log says, and GRANTLOG_DATABASE_URL")
	PostgresReadOnly = define(Fault, "postgres_read_only", "Postgres is read-only",
		"point GRANTLOG_DATABASE_URL at the primary, or turn default_transaction_read_only off")
	PostgresDiskFull = define(Fault, "postgres_disk_full", "Postgres's disk is full",
		"free or add space there")
	PostgresConnections = define(Fault, "postgres_out_of_connections", "Postgres is out of connections",
		"raise max_connections, or lower pool_max_conns in GRANTLOG_DATABASE_URL")
	PostgresMemory = define(Fault, "postgres_out_of_memory", "Postgres is out of memory",
		"give it more, or lower its work_mem or max_connections")
	PostgresDenies = define(Fault, "postgres_denies", "Postgres denies this node access",
		"check the password and the rights of the user in GRANTLOG_DATABASE_URL")
	LogDown = define(Fault, "log_down", "the event log is not answering, or takes no writes",
		"check GRANTLOG_EVENTSTORE_URL, and that the store is running and has a leader")
	Building = define(Fault, "read_models_building", "the read models are catching up with the log",
		"wait: it follows a start, a restart of Postgres, or the loss of their tables")
	Halted = define(Fault, "read_models_halted", "the read models cannot be brought up to date",
		"`grantlog projections status` shows the last error")

	Behind = define(Symptom, "read_models_behind", "a read model is too far behind the log",
		"`grantlog projections status` shows which, and its last error; look for a long transaction in Postgres")
	StoreSlow = define(Symptom, "store_slow", "a store is slow, or drops connections",
		"look at the load and the locks of Postgres and of the log")

	WritesStopped = define(Limit, "writes_stopped", "an operator has stopped writes",
		"run `grantlog log resume-writes`")
	Overloaded = define(Limit, "overloaded", "more requests arrive than the node works on at once",
		"if the stores are quick, add nodes or raise GRANTLOG_MAX_REQUESTS")
	PasswordsBusy = define(Limit, "passwords_busy", "more passwords arrive than the node can check",
		"add nodes or processors, and look for guessing with `grantlog audit findings`")
	SlowClients = define(Limit, "slow_clients", "so many slow clients wait that some are cut off",
		"limit the connections of each address at your proxy, and look for a slow service behind the guard")
)

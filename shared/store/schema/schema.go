// Package schema states the table's keys and indexes once, for the store, the CDK stack and the
// local stack.
package schema

// Type is a key attribute's DynamoDB type.
type Type string

// The key types in use.
const (
	String Type = "S"
	Number Type = "N"
)

// Key is a key attribute.
type Key struct {
	Name string
	Type Type
}

// Index is a global secondary index. With no Projected attributes it holds keys only.
type Index struct {
	Name      string
	Partition Key
	Sort      Key
	Projected []string
}

// The table's own key.
var (
	Partition = Key{"pk", String}
	Sort      = Key{"sk", String}
)

// TimeToLive names the attribute by which DynamoDB drops the records of views, idempotency keys and
// wrong passwords. Shares never have it: an expired link must go on saying so.
const TimeToLive = "ttl"

// The indexes. None of them ever decides access.
var (
	// ByMessage counts a message's shares without reading each one.
	ByMessage = Index{"by-message", Key{"shared_message_id", String}, Key{"position", String}, []string{
		"format", "share_type", "access_type", "audience", "message_id", "created_by", "author_id",
		"end_access_at", "revoked_at", "epoch", "has_password", "max_views",
	}}
	// ByCreator lists a user's own shares.
	ByCreator = Index{"by-creator", Key{"created_by", String}, Key{"position", String}, nil}
	// Outbox is sparse: it holds only the items that have work pending.
	Outbox = Index{"outbox", Key{"outbox_shard", String}, Key{"outbox_due", Number}, nil}

	Indexes = []Index{ByMessage, ByCreator, Outbox}
)

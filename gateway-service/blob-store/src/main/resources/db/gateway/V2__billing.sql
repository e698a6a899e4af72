-- A revoked key has no hash, and keeps its row as the record of its bill.
CREATE TABLE api_keys (
    name         text PRIMARY KEY,
    secret_hash  bytea UNIQUE,
    limit_nanos  bigint,
    billed_nanos bigint NOT NULL DEFAULT 0
);

CREATE TABLE sponsorships (
    blob_id         bigint PRIMARY KEY,
    remaining_nanos bigint NOT NULL CHECK (remaining_nanos >= 0)
);

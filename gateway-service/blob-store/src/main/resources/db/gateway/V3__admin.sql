-- A revoked token has no hash, and keeps its row, so that its name in the log never comes to mean someone else.
CREATE TABLE admin_tokens (
    name        text PRIMARY KEY,
    secret_hash bytea UNIQUE,
    read_only   boolean NOT NULL,
    created_at  timestamptz NOT NULL
);

CREATE TABLE admin_changes (
    id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at      timestamptz NOT NULL,
    actor   text NOT NULL,
    address text NOT NULL,
    action  text NOT NULL,
    method  text NOT NULL,
    path    text NOT NULL, -- as it was sent, with its query
    detail  text NOT NULL DEFAULT '{}',
    status  integer -- null until the outcome is known
);

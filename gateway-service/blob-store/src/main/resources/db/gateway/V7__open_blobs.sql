-- An appendable blob is open from its registration until its commit. Its size is 0 until then.
ALTER TABLE blobs ADD is_appendable boolean NOT NULL DEFAULT false, ADD is_open boolean NOT NULL DEFAULT false;

-- The open blobs that a running gateway is writing. An open blob without a lease has lost its writer, and is compacted.
-- The recovery log leaves this table out, so that is what happens to every open blob after a recovery.
CREATE TABLE blob_leases (
    blob  uuid PRIMARY KEY REFERENCES blobs ON DELETE CASCADE,
    until timestamptz NOT NULL
);

-- In an appendable blob, the rows that the extent was written in. The class Run explains them.
ALTER TABLE extents ADD run_start integer, ADD run_rows integer;

-- Where the extent starts in the key stream of its customer_salt.
ALTER TABLE extents ADD customer_offset bigint NOT NULL DEFAULT 0;

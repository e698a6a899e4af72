-- Columns named sealed_* are sealed by the master key. Columns of JSON are text, so that they can hold any character;
-- their shape is part of this schema's version.

CREATE TABLE users (
    id          text PRIMARY KEY,
    name        text NOT NULL,
    email       text UNIQUE,
    max_bytes   bigint,
    max_objects bigint,
    max_buckets integer
);

CREATE TABLE access_keys (
    id            text PRIMARY KEY,
    owner         text NOT NULL REFERENCES users ON DELETE CASCADE,
    sealed_secret bytea NOT NULL,
    created_at    timestamptz NOT NULL
);
CREATE INDEX ON access_keys (owner);

CREATE TABLE buckets (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name       text COLLATE "C" NOT NULL UNIQUE,
    owner      text NOT NULL REFERENCES users,
    created_at timestamptz NOT NULL,
    config     text NOT NULL
);
CREATE INDEX ON buckets (owner, name);

-- A bucket's usage is the sum of its rows. Writers pick one at random, so that they seldom wait for one another.
CREATE TABLE usage (
    bucket  bigint NOT NULL REFERENCES buckets ON DELETE CASCADE,
    shard   integer NOT NULL,
    bytes   bigint NOT NULL,
    objects bigint NOT NULL,
    PRIMARY KEY (bucket, shard)
);

-- Keys are bytes, which sort as S3 lists them. The versions of a key are ranked newest first.
CREATE TABLE objects (
    bucket        bigint NOT NULL REFERENCES buckets,
    key           bytea NOT NULL,
    rank          bigint NOT NULL,
    version_id    text NOT NULL,
    latest        boolean NOT NULL,
    modified_at   timestamptz NOT NULL,
    content       uuid, -- null in a delete marker
    size          bigint NOT NULL,
    etag          text NOT NULL,
    part_count    integer NOT NULL,
    checksum      text,
    attributes    text NOT NULL,
    PRIMARY KEY (bucket, key, rank)
);
CREATE INDEX current_objects ON objects (bucket, key, rank) WHERE latest AND content IS NOT NULL;

-- The uploads of a key are ranked oldest first. On completion the object takes over the upload's content.
CREATE TABLE uploads (
    bucket        bigint NOT NULL REFERENCES buckets,
    key           bytea NOT NULL,
    rank          bigint NOT NULL,
    content       uuid NOT NULL,
    initiated_at  timestamptz NOT NULL,
    checksum_plan text,
    started_with  text NOT NULL, -- the headers that a policy may have required
    attributes    text NOT NULL,
    PRIMARY KEY (bucket, key, rank)
);

CREATE TABLE parts (
    content     uuid NOT NULL,
    number      integer NOT NULL,
    size        bigint NOT NULL,
    etag        text NOT NULL,
    checksum    text,
    modified_at timestamptz NOT NULL,
    PRIMARY KEY (content, number)
);

CREATE TABLE blob_owner (
    only_row    boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    description text NOT NULL
);

-- Every blob that this gateway owns, entered before it is registered, so that a crash can leak none.
CREATE TABLE blobs (
    name           uuid PRIMARY KEY,
    size           bigint NOT NULL, -- before encryption
    is_pack        boolean NOT NULL,
    is_sparse      boolean NOT NULL DEFAULT false,
    sealed_key     bytea NOT NULL,
    expires_at     timestamptz NOT NULL,
    blob_id        bigint, -- null until committed
    ledger_version bigint
);
CREATE INDEX ON blobs (expires_at);
CREATE INDEX packs_to_rewrite ON blobs (size) WHERE is_pack AND (is_sparse OR size < 1048576);

-- The bytes of an object or an upload, in order of part and start. Until an upload is completed, start counts from the
-- beginning of the part. An extent lies in a blob or, while it waits to be packed, in the row itself.
CREATE TABLE extents (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    content       uuid NOT NULL,
    part          integer NOT NULL,
    start         bigint NOT NULL,
    length        bigint NOT NULL,
    blob          uuid REFERENCES blobs,
    blob_offset   bigint NOT NULL,
    sealed_bytes  bytea,
    customer_salt bytea,
    CHECK ((blob IS NULL) <> (sealed_bytes IS NULL))
);
ALTER TABLE extents ALTER sealed_bytes SET STORAGE EXTERNAL; -- Ciphertext does not compress.
CREATE INDEX ON extents (content, start);
CREATE INDEX ON extents (blob) WHERE blob IS NOT NULL;
CREATE INDEX unpacked_extents ON extents (id) WHERE blob IS NULL;

-- Blobs that may have lost their last extent, and since when.
CREATE TABLE releases (
    blob uuid NOT NULL,
    at   timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON releases (blob, at);
CREATE INDEX ON releases (at);

-- The blobs that each running gateway is writing or reading.
CREATE TABLE holds (
    gateway uuid PRIMARY KEY,
    blobs   uuid[] NOT NULL,
    until   timestamptz NOT NULL
);

-- Blobs that nothing can reach any more, until the chain has deleted them too.
CREATE TABLE dead_blobs (name uuid PRIMARY KEY);

-- Any blob can be sparse, and not only a pack: a part copy can keep a few bytes of a large blob alive.
CREATE INDEX blobs_to_compact ON blobs (size) WHERE is_sparse OR (is_pack AND size < 1048576);
DROP INDEX packs_to_rewrite;

-- Has the collector review the blobs that no extent uses whole, since it has never considered them for compaction.
INSERT INTO releases (blob)
SELECT name FROM blobs WHERE NOT is_pack AND NOT EXISTS (SELECT FROM extents WHERE blob = name AND length = size);

-- When each worker that the replicas share is next due. The columns are ShedLock's, and the times are in UTC.
-- The recovery log leaves this table out: after a recovery, every worker is simply due.
CREATE TABLE worker_schedule (
    name       text PRIMARY KEY,
    lock_until timestamp NOT NULL,
    locked_at  timestamp NOT NULL,
    locked_by  text NOT NULL
);

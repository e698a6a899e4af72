-- The keys of the rows that have changed since the last batch of the log. A row here commits with the change itself.
CREATE TABLE log_changes (
    table_name text NOT NULL,
    key        text[] NOT NULL,
    at         timestamptz NOT NULL DEFAULT now()
);

-- The log's blobs, entered between their registration and their commit. Those before log_state.base are superseded.
CREATE TABLE log_blobs (
    name       uuid PRIMARY KEY,
    number     bigint NOT NULL UNIQUE,
    blob_id    bigint NOT NULL,
    size       bigint NOT NULL,
    changes    bigint NOT NULL, -- rows that it holds because they changed
    expires_at timestamptz NOT NULL
);

-- One row, once the database has been compared with the network. LogState explains the columns.
CREATE TABLE log_state (
    only_row      boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    refusal       text,
    through       bigint NOT NULL DEFAULT 0,
    base          bigint,
    base_rows     bigint,
    base_key      text,
    copy          bigint,
    copy_rows     bigint,
    copy_key      text,
    copy_table    text,
    copy_after    text[],
    no_base_since timestamptz
);

-- The chain may delete a blob only once the log says that nothing points at it.
ALTER TABLE dead_blobs ADD logged boolean NOT NULL DEFAULT false;

-- Has the log keep a table, and `shelby4j recover` bring it back. The table needs a primary key, which no statement
-- may update. The trigger's function names the key's columns outright, since it runs in every small write.
CREATE PROCEDURE keep_in_log(target name) LANGUAGE plpgsql AS $procedure$
DECLARE
    key text;
BEGIN
    SELECT string_agg(format('changed.%I::text', attname), ', ' ORDER BY array_position(indkey, attnum)) INTO STRICT key
    FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey)
    WHERE indrelid = quote_ident(target)::regclass AND indisprimary HAVING count(*) > 0;

    EXECUTE format($function$
        CREATE FUNCTION %1$I() RETURNS trigger LANGUAGE plpgsql AS $body$
        BEGIN
            IF TG_OP = 'DELETE' THEN
                INSERT INTO %2$I.log_changes VALUES (%3$L, ARRAY[%4$s]);
            ELSE
                INSERT INTO %2$I.log_changes VALUES (%3$L, ARRAY[%5$s]);
            END IF;
            RETURN NULL;
        END $body$
        $function$,
        'log_change_of_' || target, current_schema(), target,
        replace(key, 'changed.', 'OLD.'), replace(key, 'changed.', 'NEW.'));
    EXECUTE format(
        'CREATE TRIGGER log_change AFTER INSERT OR UPDATE OR DELETE ON %I FOR EACH ROW EXECUTE FUNCTION %I()',
        target, 'log_change_of_' || target);
    EXECUTE format('INSERT INTO log_changes SELECT %L, ARRAY[%s] FROM %I changed', target, key, target);
END $procedure$;

CALL keep_in_log('users');
CALL keep_in_log('access_keys');
CALL keep_in_log('buckets');
CALL keep_in_log('objects');
CALL keep_in_log('uploads');
CALL keep_in_log('parts');
CALL keep_in_log('blobs');
CALL keep_in_log('extents');
CALL keep_in_log('dead_blobs');
CALL keep_in_log('api_keys');
CALL keep_in_log('sponsorships');
CALL keep_in_log('admin_tokens');
CALL keep_in_log('admin_changes');

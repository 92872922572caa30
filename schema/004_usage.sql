-- What each owner uses, kept up by triggers so that reading it never depends on how many jobs there
-- are. A row is never deleted, and its CPU time never falls.

CREATE TABLE usage (
    owner          TEXT PRIMARY KEY,
    jobs           INTEGER NOT NULL DEFAULT 0,
    cpu_ms         INTEGER NOT NULL DEFAULT 0, -- of deleted jobs too
    database_bytes INTEGER NOT NULL DEFAULT 0, -- an estimate: see job_sizes
    media_bytes    INTEGER NOT NULL DEFAULT 0,
    field_bytes    INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;

ALTER TABLE jobs ADD COLUMN field_bytes INTEGER NOT NULL DEFAULT 0; -- of its files in fields/

-- A job counts for its texts and its ledger, 44 bytes for each row of its series, and 400 for its
-- other columns and its entries in indexes.
CREATE VIEW job_sizes AS SELECT number, owner,
    400 + length(spec) + 44 * last_seq
    + coalesce((SELECT length(result) + length(times) FROM results WHERE job = number), 0)
    + coalesce((SELECT length(ledger) FROM checkpoints WHERE job = number), 0) AS bytes
    FROM jobs;

INSERT INTO usage (owner, jobs, cpu_ms, database_bytes)
    SELECT jobs.owner, count(*), sum(round(1000 * cpu_seconds)), sum(bytes)
    FROM jobs JOIN job_sizes USING (number) GROUP BY jobs.owner;
INSERT OR IGNORE INTO usage (owner) SELECT owner FROM media;
UPDATE usage SET (database_bytes, media_bytes) =
    (SELECT usage.database_bytes + total(length(histogram) + length(value_list)), total(bytes)
     FROM media WHERE media.owner = usage.owner);

CREATE TRIGGER usage_job_added AFTER INSERT ON jobs BEGIN
    INSERT OR IGNORE INTO usage (owner) VALUES (new.owner);
    UPDATE usage SET jobs = jobs + 1,
        database_bytes = database_bytes + (SELECT bytes FROM job_sizes WHERE number = new.number)
        WHERE owner = new.owner;
END;

CREATE TRIGGER usage_job_changed
AFTER UPDATE OF cpu_seconds, last_seq, spec, field_bytes ON jobs BEGIN
    UPDATE usage SET
        cpu_ms = cpu_ms + max(0, round(1000 * new.cpu_seconds) - round(1000 * old.cpu_seconds)),
        database_bytes = database_bytes + length(new.spec) - length(old.spec)
                         + 44 * (new.last_seq - old.last_seq),
        field_bytes = field_bytes + new.field_bytes - old.field_bytes
        WHERE owner = new.owner;
END;

-- Before, since its result and its checkpoint go with it, and only so.
CREATE TRIGGER usage_job_deleted BEFORE DELETE ON jobs BEGIN
    UPDATE usage SET jobs = jobs - 1, field_bytes = field_bytes - old.field_bytes,
        database_bytes = database_bytes - (SELECT bytes FROM job_sizes WHERE number = old.number)
        WHERE owner = old.owner;
END;

CREATE TRIGGER usage_result_added AFTER INSERT ON results BEGIN
    UPDATE usage SET database_bytes = database_bytes + length(new.result) + length(new.times)
        WHERE owner = (SELECT owner FROM jobs WHERE number = new.job);
END;

CREATE TRIGGER usage_result_changed AFTER UPDATE ON results BEGIN
    UPDATE usage SET database_bytes = database_bytes + length(new.result) + length(new.times)
                                                     - length(old.result) - length(old.times)
        WHERE owner = (SELECT owner FROM jobs WHERE number = new.job);
END;

CREATE TRIGGER usage_checkpoint_added AFTER INSERT ON checkpoints BEGIN
    UPDATE usage SET database_bytes = database_bytes + length(new.ledger)
        WHERE owner = (SELECT owner FROM jobs WHERE number = new.job);
END;

CREATE TRIGGER usage_checkpoint_changed AFTER UPDATE ON checkpoints BEGIN
    UPDATE usage SET database_bytes = database_bytes + length(new.ledger) - length(old.ledger)
        WHERE owner = (SELECT owner FROM jobs WHERE number = new.job);
END;

CREATE TRIGGER usage_medium_added AFTER INSERT ON media BEGIN
    INSERT OR IGNORE INTO usage (owner) VALUES (new.owner);
    UPDATE usage SET media_bytes = media_bytes + new.bytes,
        database_bytes = database_bytes + length(new.histogram) + length(new.value_list)
        WHERE owner = new.owner;
END;

CREATE TRIGGER usage_medium_deleted AFTER DELETE ON media BEGIN
    UPDATE usage SET media_bytes = media_bytes - old.bytes,
        database_bytes = database_bytes - length(old.histogram) - length(old.value_list)
        WHERE owner = old.owner;
END;

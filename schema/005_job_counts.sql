-- How many jobs are in each state, so that a daemon need not count them as it starts.

CREATE TABLE job_counts (
    state TEXT PRIMARY KEY,
    count INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO job_counts
    SELECT column1, (SELECT count(*) FROM jobs WHERE state = column1)
    FROM (VALUES ('queued'), ('running'), ('paused'), ('succeeded'), ('failed'), ('cancelled'));

CREATE TRIGGER count_job_added AFTER INSERT ON jobs BEGIN
    UPDATE job_counts SET count = count + 1 WHERE state = new.state;
END;

CREATE TRIGGER count_job_changed AFTER UPDATE OF state ON jobs WHEN new.state != old.state BEGIN
    UPDATE job_counts SET count = count - 1 WHERE state = old.state;
    UPDATE job_counts SET count = count + 1 WHERE state = new.state;
END;

CREATE TRIGGER count_job_deleted AFTER DELETE ON jobs BEGIN
    UPDATE job_counts SET count = count - 1 WHERE state = old.state;
END;

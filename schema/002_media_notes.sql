-- What an image's file says beside its voxels, and values that are not whole numbers.

ALTER TABLE media ADD COLUMN dataset TEXT;   -- which of the file's images, if it has several
ALTER TABLE media ADD COLUMN spacing0 REAL;  -- a voxel's sides; NULL where the file does not say
ALTER TABLE media ADD COLUMN spacing1 REAL;
ALTER TABLE media ADD COLUMN spacing2 REAL;
ALTER TABLE media ADD COLUMN palette BLOB;   -- red, green and blue for each value
-- 0 until the daemon has read the above from the file of an image that format 1 recorded.
ALTER TABLE media ADD COLUMN has_notes INTEGER NOT NULL DEFAULT 0;

-- Whether the histogram's values are the bits of doubles (server/formats/value.h), not integers.
ALTER TABLE media ADD COLUMN has_doubles INTEGER NOT NULL DEFAULT 0;
-- Whether each of those is the lowest of a bin.
ALTER TABLE media ADD COLUMN binned INTEGER NOT NULL DEFAULT 0;

CREATE INDEX media_without_notes ON media (number) WHERE NOT has_notes;

-- A job keeps the name that its image had when the job was submitted, whatever becomes of the image.

ALTER TABLE jobs ADD COLUMN medium_name TEXT;

UPDATE jobs SET medium_name = (SELECT name FROM media WHERE media.id = jobs.medium)
    WHERE medium IS NOT NULL;

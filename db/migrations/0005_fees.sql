-- A fixed charge plus a percentage, rounded half to even. Every step is exact.
CREATE FUNCTION fee_minor(amount bigint, fixed bigint, percent numeric) RETURNS bigint LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN fixed + (round(amount * percent * 0.01) - (mod(amount * percent, 200) = 50)::int)::bigint;
--> statement-breakpoint
-- Whatever the database's locale, so that a search by the start of an id can use its index.
ALTER TABLE beneficiaries ALTER COLUMN payee_id TYPE text COLLATE "C";

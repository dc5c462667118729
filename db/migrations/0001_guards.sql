CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;
--> statement-breakpoint
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger_transfers FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
--> statement-breakpoint
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger_postings FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
--> statement-breakpoint
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_rows FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
--> statement-breakpoint
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON seals FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
--> statement-breakpoint
CREATE FUNCTION await_seal() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO unsealed (kind, row_id) VALUES (TG_TABLE_NAME, NEW.id);
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER await_seal AFTER INSERT ON ledger_postings FOR EACH ROW EXECUTE FUNCTION await_seal();
--> statement-breakpoint
CREATE TRIGGER await_seal AFTER INSERT ON audit_rows FOR EACH ROW EXECUTE FUNCTION await_seal();
--> statement-breakpoint
-- Encrypted bytes do not compress, so trying only costs time.
ALTER TABLE file_chunks ALTER COLUMN encrypted SET STORAGE EXTERNAL;
--> statement-breakpoint
-- A fixed charge plus a percentage, rounded half to even. Every step is exact.
CREATE FUNCTION fee_minor(amount bigint, fixed bigint, percent numeric) RETURNS bigint LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN fixed + (round(amount * percent * 0.01) - (mod(amount * percent, 200) = 50)::int)::bigint;
--> statement-breakpoint
-- Whatever the database's locale, so that a search by the start of an id can use its index.
ALTER TABLE beneficiaries ALTER COLUMN payee_id TYPE text COLLATE "C";

ALTER TABLE "fundings" DROP CONSTRAINT "fundings_reference";--> statement-breakpoint
CREATE UNIQUE INDEX "fundings_reference" ON "fundings" USING btree ("programme_id",lower(reference));
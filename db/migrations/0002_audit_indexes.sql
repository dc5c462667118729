CREATE INDEX "audit_rows_at" ON "audit_rows" USING btree ("at");--> statement-breakpoint
CREATE INDEX "audit_rows_actor" ON "audit_rows" USING btree ("actor","id");--> statement-breakpoint
CREATE INDEX "audit_rows_action" ON "audit_rows" USING btree ("action","id");--> statement-breakpoint
CREATE INDEX "audit_rows_refused" ON "audit_rows" USING btree ("id") WHERE outcome <> 'ok';
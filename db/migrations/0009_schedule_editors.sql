ALTER TABLE "batches" ADD COLUMN "remembered" jsonb;--> statement-breakpoint
ALTER TABLE "schedules" ADD COLUMN "editor_ids" integer[] DEFAULT '{}' NOT NULL;
ALTER TABLE "schedules" DROP CONSTRAINT "schedules_person_id_people_id_fk";
--> statement-breakpoint
ALTER TABLE "schedules" DROP COLUMN "person_id";
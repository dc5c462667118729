CREATE TABLE "provider_calls" (
	"provider_id" integer NOT NULL,
	"minute" timestamp (3) with time zone NOT NULL,
	"step" text NOT NULL,
	"reply" text NOT NULL,
	"within_ms" integer NOT NULL,
	"count" integer NOT NULL,
	"total_ms" bigint NOT NULL,
	CONSTRAINT "provider_calls_minute_provider_id_step_reply_within_ms_pk" PRIMARY KEY("minute","provider_id","step","reply","within_ms")
);
--> statement-breakpoint
ALTER TABLE "provider_calls" ADD CONSTRAINT "provider_calls_provider_id_providers_id_fk" FOREIGN KEY ("provider_id") REFERENCES "public"."providers"("id") ON DELETE no action ON UPDATE no action;
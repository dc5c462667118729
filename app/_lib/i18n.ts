import { getRequestConfig } from "next-intl/server";
import { messages } from "@/messages/en";

declare module "next-intl" {
  interface AppConfig {
    Messages: typeof messages;
  }
}

export default getRequestConfig(async () => ({ locale: "en-GB", messages, timeZone: "UTC" }));

import { serviceStatuses } from "@/lib/core/health";
import manifest from "@/package.json";

export const dynamic = "force-dynamic";

export async function GET(): Promise<Response> {
  const services = Object.entries(await serviceStatuses()).map(([name, status]) => ({ name, status }));
  const isUp = services.every(({ status }) => status === "OK");
  const uptime = Math.floor(process.uptime());
  const started = new Date(performance.timeOrigin).toISOString();
  return Response.json(
    { status: isUp ? "OK" : "DOWN", uptime, started, versionNumber: manifest.version, services },
    { status: isUp ? 200 : 502, headers: { "cache-control": "no-store" } },
  );
}

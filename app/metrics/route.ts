import { bearerToken } from "@/lib/adaptors/native/request";
import { originOf } from "@/lib/core/access/origin";
import { errorStatuses } from "@/lib/core/errors";
import { explain } from "@/lib/core/result";
import { readMetrics } from "@/lib/operations/metrics";

export const dynamic = "force-dynamic";

const plain = { "content-type": "text/plain; version=0.0.4; charset=utf-8", "cache-control": "no-store" };

export async function GET({ headers }: Request): Promise<Response> {
  const metrics = await readMetrics(bearerToken(headers), originOf(headers, "api"));
  if (metrics.ok) return new Response(metrics.value, { headers: plain });
  return new Response(`${explain(metrics)}\n`, {
    status: errorStatuses[metrics.code],
    headers: { ...plain, "www-authenticate": 'Bearer realm="Annona"' },
  });
}

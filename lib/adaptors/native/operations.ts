import { batchControlOperations } from "./batch-controls";
import { batchOperations } from "./batches";
import { beneficiaryOperations } from "./beneficiaries";
import { deskOperations } from "./desk";
import { exceptionOperations } from "./exceptions";
import { importOperations } from "./imports";
import type { Operation } from "./operation";
import { programmeOperations } from "./programmes";

/** Every operation, under the heading that it has in the OpenAPI document. */
export const operationGroups: Record<string, Operation[]> = {
  Programmes: programmeOperations,
  Beneficiaries: [...importOperations, ...beneficiaryOperations],
  Batches: batchOperations,
  batchControlOperations,
  Desk: deskOperations,
  Exceptions: exceptionOperations,
};

const routes = Object.values(operationGroups)
  .flat()
  .map((operation) => {
    const pattern = operation.path.replaceAll(".", "\\.").replace(/\{(\w+)\}/g, "(?<$1>[^/]+)");
    return { operation, pattern: new RegExp(`^${pattern}$`) };
  });

/** The operations at a path, whatever their methods. */
export function operationsAt(path: string): { operation: Operation; params: Record<string, string> }[] {
  return routes.flatMap(({ operation, pattern }) => {
    const match = pattern.exec(path);
    return match ? { operation, params: { ...match.groups } } : [];
  });
}

import { join } from "node:path";

/** This file is one folder below the project's root, both here and once bundled into dist/. */
export const projectRoot = join(import.meta.dirname, "..");
export const migrationsFolder = join(projectRoot, "db", "migrations");
export const sandboxChildProgram = join(projectRoot, "dist", "sandbox-child.js");

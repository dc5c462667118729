import { wireFeatures } from "@/lib/wiring";
import { serve } from "../_lib/serve";

wireFeatures();

export const dynamic = "force-dynamic";

// Every method, or Next would answer the others itself, with no problem details.
export { serve as DELETE, serve as GET, serve as HEAD, serve as OPTIONS, serve as PATCH, serve as POST, serve as PUT };

import { generateKeys } from "@/lib/core/keys";

export function keys(): void {
  console.log(JSON.stringify(generateKeys({ sandbox: false }), null, 2));
}

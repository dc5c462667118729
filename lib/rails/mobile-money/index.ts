import type { Rail } from "@/lib/rails/rail";
import { isAccountOpen } from "./account-status";
import { connect } from "./api";
import { lookUp } from "./look-up";
import { send } from "./send";
import type { MobileMoneySettings } from "./settings";

/** A client of the GSMA Mobile Money API 1.2 batch calls. A slice is one batch, and its reference the correlation id. */
export function mobileMoneyRail(settings: MobileMoneySettings): Rail {
  const api = connect(settings);
  return {
    refusesRepeats: true,
    send: (slice) => send(api, settings.account, slice),
    lookUp: (slice) => lookUp(api, settings, slice),
    isAccountOpen: (account) => isAccountOpen(api, account),
  };
}

import account from "./account.json";
import actions from "./actions.json";
import audit from "./audit.json";
import batches from "./batches.json";
import beneficiaries from "./beneficiaries.json";
import dashboard from "./dashboard.json";
import desk from "./desk.json";
import errors from "./errors.json";
import exceptions from "./exceptions.json";
import faults from "./faults.json";
import home from "./home.json";
import operations from "./operations.json";
import programmes from "./programmes.json";
import reading from "./reading.json";
import search from "./search.json";
import setup from "./setup.json";
import shell from "./shell.json";
import ui from "./ui.json";

export const messages = {
  account,
  actions,
  audit,
  batches,
  beneficiaries,
  dashboard,
  desk,
  errors,
  exceptions,
  faults,
  home,
  operations,
  programmes,
  reading,
  search,
  setup,
  shell,
  ui,
};

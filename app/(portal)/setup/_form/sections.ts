import { getCountries } from "libphonenumber-js/max";
import { getLocale, getTranslations } from "next-intl/server";
import { periods } from "@/db/schema/programmes";
import { accountTypes, providers } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";
import { currencies } from "@/lib/core/money";
import type { SetupList } from "@/lib/setup/apply-setup";
import { grantableRoles } from "@/lib/setup/change-role";
import { roleScopes } from "@/lib/setup/people";
import { listNames, type Names } from "@/lib/setup/queries";
import { programmeControls, providerControls } from "./payment-controls";
import { valueAt, type Option, type Section, type Setting } from "./setting";

// To put a new setting on a form, add it to its list here and give it words in messages/en/setup.json.

interface Context {
  t: Awaited<ReturnType<typeof getTranslations<"setup.fields">>>;
  words: Awaited<ReturnType<typeof getTranslations<never>>>;
  locale: string;
  names: Names;
  /** The entry as it stands. Undefined for a new one. */
  entry: object | undefined;
}

function named(records: Names["organisations"]): Option[] {
  return records.map(({ code, name }) => ({ value: code, label: `${name} (${code})` }));
}

function localised(codes: readonly string[], type: "currency" | "region", locale: string): Option[] {
  const names = new Intl.DisplayNames(locale, { type });
  const records = codes.map((code) => ({ code, name: names.of(code) ?? code }));
  return named(records.sort((one, other) => one.name.localeCompare(other.name, locale)));
}

function code({ t }: Context): Setting {
  return { kind: "text", name: "code", label: t("code"), hint: t("codeHint") };
}

function name({ t }: Context): Setting {
  return { kind: "text", name: "name", label: t("name") };
}

function pick({ t, words, names }: Context, field: "organisation" | "provider", hint?: string): Setting {
  const options = named(names[`${field}s`]);
  return { kind: "choice", name: field, label: t(field), hint, options, blank: words("setup.entry.choose") };
}

function programme(context: Context): Section[] {
  const { t, words, locale, entry } = context;
  const blank = words("setup.entry.choose");
  const hint = t("fixedHint");
  const zones = ["UTC", ...Intl.supportedValuesOf("timeZone")].map((zone) => ({ value: zone, label: zone }));
  const settings: Setting[] = [
    code(context),
    name(context),
    pick(context, "organisation", hint),
    {
      kind: "choice",
      name: "currency",
      label: t("currency"),
      hint,
      blank,
      options: localised(currencies, "currency", locale),
    },
    {
      kind: "choice",
      name: "country",
      label: t("country"),
      hint: t("countryHint"),
      blank,
      options: localised(getCountries(), "region", locale),
    },
    {
      kind: "choice",
      name: "timeZone",
      label: t("timeZone"),
      hint: t("timeZoneHint"),
      keep: true,
      blank: entry ? undefined : t("timeZoneOfCountry"),
      options: zones,
    },
    {
      kind: "choice",
      name: "period",
      label: t("period"),
      hint,
      initial: "monthly",
      options: periods.map((value) => ({ value, label: words(`programmes.periods.${value}`) })),
    },
  ];
  return [{ settings }, ...programmeControls(context)];
}

function mobileMoney({ t, entry }: Context): Section {
  const account = entry && valueAt(entry, "rail.account");
  const isStored = typeof account === "string";
  const kept = isStored ? t("secretKept") : undefined;
  return {
    title: t("connection"),
    hint: isStored ? t("connectionHint") : undefined,
    onlyIf: { name: "rail.kind", values: ["mobile-money"] },
    settings: [
      { kind: "text", name: "rail.url", label: t("url"), hint: t("urlHint") },
      {
        kind: "secret",
        name: "rail.account",
        label: t("account"),
        hint: isStored ? t("accountKept", { account }) : undefined,
      },
      { kind: "text", name: "rail.username", label: t("username") },
      { kind: "secret", name: "rail.password", label: t("password"), hint: kept, masked: true },
      { kind: "text", name: "rail.tokenUrl", label: t("tokenUrl"), hint: t("tokenUrlHint"), optional: true },
      {
        kind: "secret",
        name: "rail.apiKey",
        label: t("apiKey"),
        hint: kept,
        masked: true,
        optional: true,
        remove: isStored ? t("removeApiKey") : undefined,
      },
      { kind: "number", name: "rail.timeoutSeconds", label: t("timeoutSeconds"), initial: 20 },
      { kind: "number", name: "rail.pageSize", label: t("pageSize"), initial: 5000 },
      { kind: "flag", name: "rail.makerChecker", label: t("makerChecker") },
    ],
  };
}

function provider(context: Context): Section[] {
  const { t, entry } = context;
  const rails = providers.rail.enumValues.map((value) => ({ value, label: t(`rails.${value}`) }));
  return [
    {
      settings: [
        code(context),
        name(context),
        { kind: "choice", name: "rail.kind", label: t("rail"), hint: t("railHint"), options: rails },
      ],
    },
    mobileMoney(context),
    {
      title: t("payouts"),
      settings: [
        {
          kind: "choice",
          name: "accountType",
          label: t("accountType"),
          hint: t("accountTypeHint"),
          keep: !entry,
          blank: t(entry ? "accountTypes.any" : "accountTypes.usual"),
          options: accountTypes.map((value) => ({ value, label: t(`accountTypes.${value}`) })),
        },
        { kind: "number", name: "sliceSize", label: t("sliceSize"), hint: t("sliceSizeHint"), initial: 5000 },
        ...providerControls(context),
        { kind: "paragraph", name: "payInInstructions", label: t("payInInstructions"), optional: true },
      ],
    },
  ];
}

/** Roles are left out: they change one at a time, on a form of their own. */
function person(context: Context): Section[] {
  const { t } = context;
  const settings: Setting[] = [
    { kind: "text", name: "subject", label: t("subject"), hint: t("subjectHint") },
    name(context),
    { kind: "text", name: "email", label: t("email"), hint: t("emailHint"), optional: true },
  ];
  return [{ settings }];
}

function client(context: Context): Section[] {
  const { t, names } = context;
  const settings: Setting[] = [
    code(context),
    pick(context, "organisation"),
    {
      kind: "choices",
      name: "programmes",
      label: t("programmes"),
      hint: t("programmesHint"),
      options: named(names.programmes),
    },
    { kind: "lines", name: "sourceIds", label: t("sourceIds"), hint: t("sourceIdsHint"), optional: true },
  ];
  return [{ settings }];
}

function role(context: Context): Section[] {
  const { words } = context;
  const options = grantableRoles.map((value) => ({ value, label: words(`shell.roles.${value}`) }));
  return [
    {
      settings: [
        { kind: "choice", name: "role", label: words("setup.roles.role"), blank: words("setup.entry.choose"), options },
      ],
    },
    ...(["organisation", "provider"] as const).map((scope) => ({
      onlyIf: { name: "role", values: grantableRoles.filter((value) => roleScopes[value] === scope) },
      settings: [{ ...pick(context, scope), keep: true }],
    })),
  ];
}

const forms: Record<SetupList | "role", (context: Context) => Section[]> = {
  organisations: (context) => [{ settings: [code(context), name(context)] }],
  programmes: programme,
  providers: provider,
  people: person,
  clients: client,
  role,
};

/** The field that names an entry, and so is typed only once. */
export function keyField(list: SetupList): string {
  return list === "people" ? "subject" : "code";
}

export async function sectionsOf(actor: Actor, form: keyof typeof forms, entry?: object): Promise<Section[]> {
  return forms[form]({
    t: await getTranslations("setup.fields"),
    words: await getTranslations(),
    locale: await getLocale(),
    names: await listNames(actor),
    entry,
  });
}

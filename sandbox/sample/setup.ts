const social = { organisation: "MOSA" };
const farming = { organisation: "MOAG" };

/** What a sandbox holds when it is given no set-up file. Nothing and nobody in it is real. */
export const sampleSetup = {
  organisations: [
    { code: "MOSA", name: "Sample Ministry of Social Affairs" },
    { code: "MOAG", name: "Sample Ministry of Agriculture" },
  ],
  programmes: [
    {
      code: "CHILD",
      name: "Child grant",
      ...social,
      currency: "KES",
      country: "KE",
      ceiling: "50000",
      approvals: [{ from: "5000000", approvers: 2 }],
    },
    { code: "PENSION", name: "Older persons’ pension", ...social, currency: "KES", country: "KE" },
    { code: "SEED", name: "Seed subsidy", ...farming, currency: "UGX", country: "UG", period: "quarterly" },
  ],
  providers: [
    {
      code: "MOMO",
      name: "Sample Mobile Wallet",
      rail: { kind: "mobile-money", url: "simulated" },
      fees: [{ currency: "KES", fixed: "5.00", percent: "0.5" }],
    },
    { code: "POST", name: "Sample Post Bank", rail: { kind: "desk" } },
    { code: "COOP", name: "Sample Farmers’ Bank", rail: { kind: "desk" } },
  ],
  people: [
    { subject: "payer", name: "Sample Payer", roles: [{ role: "payer", ...social }] },
    { subject: "approver", name: "Sample Approver", roles: [{ role: "approver", ...social }] },
    { subject: "clerk", name: "Sample Clerk", roles: [{ role: "clerk", provider: "POST" }] },
    {
      subject: "treasurer",
      name: "Sample Treasurer",
      roles: [social, farming].map((scope) => ({ role: "treasurer", ...scope })),
    },
    { subject: "auditor", name: "Sample Auditor", roles: [{ role: "auditor" }] },
    { subject: "admin", name: "Sample Administrator", email: "admin@example.org", roles: [{ role: "admin" }] },
    {
      subject: "second-approver",
      name: "Sample Second Approver",
      roles: [social, farming].map((scope) => ({ role: "approver", ...scope })),
    },
    { subject: "farm-payer", name: "Sample Agriculture Payer", roles: [{ role: "payer", ...farming }] },
    { subject: "farm-clerk", name: "Sample Farmers’ Bank Clerk", roles: [{ role: "clerk", provider: "COOP" }] },
  ],
  clients: [{ code: "registry", ...social, programmes: ["CHILD"], sourceIds: ["REGISTRY-BB"] }],
  sample: {
    programmes: [
      {
        code: "CHILD",
        funds: "12000000",
        payees: 480,
        amounts: ["2000", "2500", "3500"],
        providers: ["MOMO", "MOMO", "MOMO", "POST"],
        pastCycles: 5,
        current: "awaiting_approval",
      },
      {
        code: "PENSION",
        funds: "7500000",
        payees: 210,
        amounts: ["4000"],
        providers: ["MOMO", "POST"],
        pastCycles: 4,
        current: "paying",
      },
      {
        code: "SEED",
        funds: "90000000",
        payees: 150,
        amounts: ["120000", "180000"],
        providers: ["MOMO", "COOP"],
        pastCycles: 2,
        current: "needs_fixing",
      },
    ],
  },
};

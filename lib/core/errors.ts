/** Every refusal, with its HTTP status. Other systems branch on the codes; the words are in messages/en/errors.json. */
export const errorStatuses = {
  invalid_input: 422,
  malformed_request: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  body_too_large: 413,
  request_key_reused: 409,
  internal: 500,
  unavailable: 503,

  file_empty: 422,
  file_too_large: 413,
  file_cut_off: 400,
  file_purged: 409,
  question_closed: 409,

  setup_code_taken: 409,
  setup_last_admin: 409,
  token_needs_sign_in: 403,

  programme_not_found: 404,
  programme_ambiguous: 422,
  funding_repeated: 409,

  beneficiary_not_found: 404,
  beneficiary_exists: 409,
  beneficiary_changed: 409,
  import_not_found: 404,
  import_not_yours: 403,

  batch_not_found: 404,
  payment_not_found: 404,
  batch_wrong_state: 409,
  batch_changed: 409,
  batch_accounts_changed: 409,
  batch_own_approval: 403,
  batch_own_accounts: 403,
  batch_already_approved: 409,
  batch_already_sent: 409,
  batch_above_ceiling: 409,
  batch_must_be_fixed: 409,
  batch_nothing_left: 409,
  schedule_needs_approval: 409,
  funds_short: 409,
  retry_nothing_failed: 409,
  retry_already_open: 409,
  retry_has_no_file: 409,

  slice_not_found: 404,
  slice_withdrawn: 409,
  slice_not_taken: 409,
  slice_changed: 409,
  results_have_problems: 422,
} as const;

export type ErrorCode = keyof typeof errorStatuses;

/** What a server action or an upload answers when it does not lead to another page. Already in the reader's words. */
export interface FormState {
  error?: string;
  fields?: { name: string; message: string }[];
  /** It worked. The form is emptied. */
  done?: string;
  /** Shown once, under `done`, such as a new token. */
  secret?: string;
}

export type FormAction = (previous: FormState, form: FormData) => Promise<FormState>;

"use client";

import { useMutation, QueryClient } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import { useRouter } from "next/navigation";
import { useId, useRef, useState, type ReactNode, type SubmitEvent } from "react";
import type { FormState } from "./state";
import { FormContext, FormStatus } from "./status";

interface FileUploadProps {
  /** An `uploadRoute`. The file is the body, and the other fields are the query. */
  url: string;
  /** Where to go afterwards, with `:id` standing for the id in the answer. */
  then: string;
  /** The fields, one of them `<Field type="file" name="file">`, and a `Submit`. */
  children: ReactNode;
}

type Answer = FormState & { id?: string };

// XMLHttpRequest, because fetch cannot report how much of an upload has gone.
function send(url: string, file: File, onProgress: (share: number) => void): Promise<Answer | null> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 0);
    request.onloadend = () => resolve(request.response as Answer | null);
    request.open("POST", url);
    request.send(file);
  });
}

export function FileUpload({ url, then, children }: FileUploadProps): ReactNode {
  const t = useTranslations("ui.upload");
  const router = useRouter();
  const id = useId();
  const [client] = useState(() => new QueryClient());
  const [state, setState] = useState<FormState>({});
  const [share, setShare] = useState(0);
  // Kept until something is changed, so that sending again after a lost answer is seen as the same upload.
  const requestKey = useRef<string>(undefined);

  const upload = useMutation(
    {
      async mutationFn(form: FormData): Promise<Answer> {
        const file = form.get("file");
        if (!(file instanceof File) || !file.name) return { fields: [{ name: "file", message: t("choose") }] };
        requestKey.current ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
        const fields = [...form].filter((entry): entry is [string, string] => typeof entry[1] === "string");
        const query = new URLSearchParams([...fields, ["fileName", file.name], ["requestKey", requestKey.current]]);
        setState({});
        return (await send(`${url}?${query}`, file, setShare)) ?? { error: t("lost") };
      },
      onSuccess(answer) {
        if (answer.id === undefined) return setState(answer);
        router.push(then.replace(":id", encodeURIComponent(answer.id)));
        router.refresh();
      },
    },
    client,
  );
  const pending = upload.isPending || upload.data?.id !== undefined;

  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    if (!pending) upload.mutate(new FormData(event.currentTarget));
  }

  return (
    <form onSubmit={submit} onChange={() => (requestKey.current = undefined)} noValidate className="space-y-4">
      <FormContext value={{ id, state, pending }}>
        <FormStatus id={id} state={state} />
        {children}
      </FormContext>
      {pending && (
        <label className="block max-w-xl text-sm text-muted">
          {t("progress", { share })}
          <progress value={share} className="block h-2 w-full accent-accent" />
        </label>
      )}
    </form>
  );
}

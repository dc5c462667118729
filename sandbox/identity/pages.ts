export type DemoPerson = { subject: string; name: string; roles: string[] };

const style = `
  * { box-sizing: border-box; }
  body { margin: 0; background: #f6f7f5; color: #1b2420; font: 1rem/1.5 system-ui, sans-serif; }
  header { padding: .5rem 1rem; background: #0b5d4e; color: #fff; font-size: .875rem; text-align: center; }
  main { max-width: 46rem; margin: 0 auto; padding: clamp(1.5rem, 6vw, 3.5rem) 1rem; }
  h1 { margin: 0 0 .5rem; font-size: 1.75rem; line-height: 1.2; letter-spacing: -.01em; }
  p { margin: 0 0 1.5rem; color: #4d5953; }
  a { color: #0b5d4e; }
  ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(18rem, 100%), 1fr)); gap: .75rem;
    margin: 0; padding: 0; list-style: none; }
  button { display: flex; flex-direction: column; width: 100%; height: 100%; padding: .875rem 1rem;
    border: 1px solid #d5dad6; border-radius: .5rem; background: #fff; color: inherit; font: inherit;
    text-align: start; overflow-wrap: anywhere; cursor: pointer; }
  button:hover { border-color: #0b5d4e; box-shadow: 0 0 0 1px #0b5d4e; }
  :focus-visible { outline: 3px solid #0b5d4e; outline-offset: 2px; }
  strong { color: #0b5d4e; font-weight: 600; }
  small { color: #4d5953; font-size: .875rem; }
`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function page(title: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title} · Demo identity provider</title>
<style>${style}</style>
</head>
<body>
<header>Demo identity provider. It asks for no password, and is only for trying Annona.</header>
<main><h1>${title}</h1>${body}</main>
</body>
</html>`;
}

/** A button is named by the person alone. Their roles are its description. */
function choice({ subject, name, roles }: DemoPerson, index: number): string {
  return `<li><button name="subject" value="${escape(subject)}" aria-labelledby="name-${index}" aria-describedby="roles-${index}">
<strong id="name-${index}">${escape(name)}</strong>
<small id="roles-${index}">${escape(roles.join(" · ") || "No role")}</small>
</button></li>`;
}

export function choicePage(people: DemoPerson[]): string {
  return page(
    "Choose who to be",
    `<p>Each role sees its own part of the portal. Sign out at any time to try another.</p>
<form method="post"><ul>${people.map(choice).join("")}</ul></form>`,
  );
}

export function problemPage(cause: string, portalUrl: string): string {
  return page(
    "This sign-in cannot go on",
    `<p>${escape(cause)}</p><p><a href="${escape(portalUrl)}/sign-in">Start again</a></p>`,
  );
}

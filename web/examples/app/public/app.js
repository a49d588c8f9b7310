const element = /** @type {import("fingerpost/connect").FingerpostConnect} */ (
  document.querySelector("fingerpost-connect")
);

/** @param {string} id @param {string} text */
const write = (id, text) => document.getElementById(id)?.replaceChildren(text);

/** @param {{ user?: string, problem?: string, domains: string[] }} account */
function show({ user, problem, domains }) {
  write("problem", problem ?? "");
  write("user", user ? `Signed in as ${user}.` : "You are not signed in.");
  write("domains", domains.length ? `Our server has confirmed: ${domains.join(", ")}` : "");
}

const account = await (await fetch("/account")).json();
show(account);

if (account.sandbox) {
  const [{ createClient }, { sandboxClient }] = await Promise.all(
    ["/fingerpost/fingerpost.js", "/sandbox.js"].map((url) => import(url)),
  );
  element.client = sandboxClient(createClient);
  document.getElementById("samples")?.removeAttribute("hidden");
}

element.params = { site: account.site };
element.addEventListener("fingerpost-verified", async ({ detail }) => {
  const response = await fetch("/connected", { method: "POST", body: detail.domain });
  if (response.ok) show(await response.json());
  else write("domains", await response.text());
});

export {};

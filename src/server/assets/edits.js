// Forms that send JSON to the API: notes, and verdicts on renames.

import { refresh } from "./details.js";
import { alertFor, call, find } from "./dom.js";

/**
 * @param {HTMLFormElement} form
 * @param {string} url
 */
async function send(form, url) {
  const { body, revision, next } = form.dataset;
  const button = find(form, "button", HTMLButtonElement);
  const text = button.textContent;
  form.querySelector(".error")?.remove();
  button.disabled = true;
  button.textContent = "Working…";
  try {
    await call(url, {
      method: "POST",
      headers: { "Content-Type": "application/json", ...(revision ? { "If-Match": `"${revision}"` } : {}) },
      body: body ?? JSON.stringify(Object.fromEntries(new FormData(form))),
    });
    if (next && location.pathname.includes("/changes/")) location.assign(next);
    else if (next || !(await refresh())) {
      // A corrected change is gone, so the page must not ask for it again.
      history.replaceState(null, "", location.pathname + location.search);
      location.reload();
    }
  } catch (error) {
    form.append(alertFor(error));
    button.disabled = false;
    button.textContent = text;
  }
}

export function watchEditForms() {
  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!(form instanceof HTMLFormElement) || !form.dataset.post) return;
    event.preventDefault();
    send(form, form.dataset.post);
  });
}

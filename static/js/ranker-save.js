// Saves the draft, one request at a time. What the server has not confirmed is also kept in
// this browser, so that a lost connection, a closed tab or an ended sign-in loses nothing.

const RETRY_MS = 3000;
const PATIENCE_MS = 15000;

class DraftSaver {
  #form;
  #key;
  #bases; // every list that the server may hold on our account: a reply can get lost
  #busy = false;
  #leaving = false;
  #timer;

  constructor(form) {
    this.#form = form;
    this.#key = `draft ${form.dataset.draftUrl}`;
    this.#bases = [form.elements.base.value];
    form.addEventListener("submit", (event) => {
      if (event.submitter?.value === "discard") this.#storage("removeItem");
      this.#leaving = true;
      setTimeout(() => (this.#leaving = false), PATIENCE_MS); // in case the visitor stops it
    });
    window.addEventListener("online", () => this.#timer && this.#send());
  }

  save(list) {
    this.#form.elements.list.value = list;
    if ("stale" in this.#form.dataset) return; // they must first say which version to keep
    this.#remember();
    this.#send();
  }

  // Finishes a save that an earlier visit could not, unless the server has seen the list since.
  recover() {
    const { list, bases } = JSON.parse(this.#storage("getItem") ?? "{}");
    this.#storage("removeItem");
    const wasPosted = document.querySelector(".error-summary");
    if (list === undefined || wasPosted || list === this.#form.elements.list.value) return;
    this.#form.elements.list.value = list;
    this.#setBases(bases);
    this.#form.submit();
  }

  async #send() {
    if (this.#busy || this.#leaving) return;
    clearTimeout(this.#timer);
    this.#timer = null;
    this.#busy = true;
    const list = this.#form.elements.list.value;
    this.#setBases([...new Set([...this.#bases, list])]);
    this.#remember();
    this.#show("", "Saving…");
    const reply = await this.#post();
    this.#busy = false;
    if (this.#leaving) return;
    if (reply.status === 409) {
      this.#form.submit(); // the server shows what is wrong, and both versions
    } else if ("differs" in reply) {
      this.#setBases([list]);
      if (list !== this.#form.elements.list.value) return this.#send();
      this.#storage("removeItem");
      this.#showSaved(reply.differs);
    } else {
      const remedy = [401, 403, 404].includes(reply.status)
        ? "You are signed out. Open your personal link or sign in, in another tab."
        : reply.status >= 500
          ? "Placewell cannot save just now."
          : "Placewell is not answering. Check your connection.";
      this.#show("error", `Not saved yet. ${remedy} Your changes are kept here, and we keep trying.`);
      this.#timer = setTimeout(() => this.#send(), RETRY_MS);
    }
  }

  async #post() {
    refreshCsrfToken(this.#form);
    try {
      const response = await fetch(this.#form.dataset.draftUrl, {
        method: "POST",
        body: new URLSearchParams(new FormData(this.#form)),
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      return response.ok ? await response.json() : { status: response.status };
    } catch {
      return {};
    }
  }

  // In the form itself, so that pressing Submit during a save is not taken for a stale tab.
  #setBases(bases) {
    this.#bases = bases;
    const [first, ...others] = this.#form.querySelectorAll("[name=base]");
    for (const input of others) input.remove();
    first.replaceWith(...bases.map((value) => Object.assign(first.cloneNode(), { value })));
  }

  #remember() {
    this.#storage("setItem", JSON.stringify({ list: this.#form.elements.list.value, bases: this.#bases }));
  }

  #storage(action, ...values) {
    try {
      return localStorage[action](this.#key, ...values);
    } catch {
      return null; // storage can be turned off
    }
  }

  #showSaved(differs) {
    const { whenDraft, whenSame } = this.#form.dataset;
    this.#show(differs ? "warning" : "", differs ? whenDraft : whenSame);
    const discard = this.#form.querySelector("[data-discard]");
    if (discard) discard.hidden = !differs;
  }

  #show(tone, text) {
    const status = this.#form.querySelector("[data-status]");
    // A failure stays in view while it is tried again.
    if (text === "Saving…" && status.classList.contains("error")) return;
    status.className = `notice ${tone}`;
    if (status.textContent !== text) status.textContent = text;
  }
}

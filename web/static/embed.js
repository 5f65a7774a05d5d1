// <signwright-playground>: a compact playground in a frame, for any site.
(() => {
  "use strict";

  const TAG = "signwright-playground";
  /** The attributes that reach the frame, under their own names, in its address's fragment. */
  const SETTINGS = [
    ..."mode theme accent sections language framework method url headers body body-base64 time signature".split(" "),
    ..."key-id secret token nonce inputs public-example recipe".split(" "),
  ];
  /** The folders in embed/, which the build fills in. */
  const PAGES = "embed pages".split(" ");
  /** The page that takes its scheme from the recipe attribute. */
  const CUSTOM = "custom";
  /** The most bytes in a recipe's file: its limit of 128 KiB, in UTF-16. */
  const LARGEST_FILE = 2 * 128 * 1024 + 2;

  if (customElements.get(TAG)) return;
  const script = document.currentScript;
  if (!(script instanceof HTMLScriptElement && script.src)) throw new Error("Load Signwright's embed.js with a plain <script src>.");
  const root = new URL("./", script.src);

  // Styles go through the CSSOM, which needs no 'unsafe-inline'.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`
    :host { display: block; }
    :host([hidden]) { display: none; }
    p { margin: 0; padding: 1em; border: 1px solid #d33; border-radius: 8px; overflow-wrap: anywhere; }
    ::slotted(iframe) {
      display: block !important; box-sizing: border-box !important; width: 100% !important; margin: 0 !important;
      padding: 0 !important; max-height: none !important; border: 0 !important; border-radius: 8px;
    }`);

  /**
   * Resolves to the text of one of the host's own files, or rejects with the reason.
   * @param {string} address
   */
  async function fetchRecipe(address) {
    const url = address.trim() && URL.canParse(address, document.baseURI) && new URL(address, document.baseURI);
    if (!url) throw new Error("that is not an address");
    if (url.origin !== self.origin || !url.protocol.startsWith("http")) throw new Error("it must be on this page's own origin");
    const failed = () => Promise.reject(new Error("the network failed, it redirects to another origin, or this page's policy lacks connect-src 'self'"));
    // This mode refuses a redirect to elsewhere before it is followed.
    const response = await fetch(url, { mode: "same-origin", signal: AbortSignal.timeout(30_000) }).catch(failed);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);

    const reader = response.body?.getReader();
    /** @type {number[]} */
    const bytes = [];
    for (let chunk; (chunk = (await reader?.read().catch(failed))?.value); ) {
      if (bytes.length + chunk.length > LARGEST_FILE) {
        reader?.cancel();
        throw new Error("it is longer than the limit of 128 KiB");
      }
      for (const byte of chunk) bytes.push(byte);
    }
    const text = decode(Uint8Array.from(bytes));
    if (!text.trim()) throw new Error("it is empty");
    if (text.trim().startsWith("<")) throw new Error("the server sent an HTML page in its place");
    return text;
  }

  /**
   * Tells UTF-16 as the playground does: by its byte-order mark, or by an early NUL.
   * @param {Uint8Array} bytes
   */
  function decode(bytes) {
    const [mark, nul] = [(bytes[0] << 8) | bytes[1], bytes.subarray(0, 12).indexOf(0)];
    let encoding = "utf-8";
    if (mark === 0xfffe || (mark !== 0xfeff && nul % 2 === 1)) encoding = "utf-16le";
    else if (mark === 0xfeff || nul >= 0) encoding = "utf-16be";
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      throw new Error("it is not text in UTF-8 or UTF-16");
    }
  }

  class Playground extends HTMLElement {
    static observedAttributes = ["scheme", "recipe-src", ...SETTINGS];

    #shadow = this.attachShadow({ mode: "open" });
    /** @type {HTMLIFrameElement | undefined} */
    #frame;
    /** @type {{ text: string, fault: string } | undefined} What recipe-src has given so far. */
    #file;
    #page = "";
    #fragment = "";
    #height = 480;
    #heard = false;
    #near = false;

    // A frame from another origin can see that it is in view, but not that it is near.
    #watcher = new IntersectionObserver(
      (entries) => {
        this.#near = entries.some((entry) => entry.isIntersecting);
        this.#wakeIfNear();
      },
      { rootMargin: "400px" },
    );

    connectedCallback() {
      this.#shadow.adoptedStyleSheets = [sheet];
      addEventListener("message", this.#receive);
      this.#watcher.observe(this);
      // A frame that was moved has lost its page, and a cloned one belongs to another element.
      this.#close();
      this.#updateSoon();
    }

    disconnectedCallback() {
      removeEventListener("message", this.#receive);
      this.#watcher.disconnect();
      this.#near = false;
    }

    /** @param {string} name */
    attributeChangedCallback(name) {
      if (name === "recipe-src") this.#file = undefined;
      this.#updateSoon();
    }

    // Attributes that are set together make one update.
    #updateSoon() {
      queueMicrotask(() => this.isConnected && this.#update());
    }

    #update() {
      const settings = new URLSearchParams({ v: "1" });
      for (const name of SETTINGS) {
        const value = this.getAttribute(name);
        if (value !== null) settings.set(name, value);
      }
      const address = this.getAttribute("recipe-src");
      if (address !== null) {
        if (settings.has("recipe")) return this.#refuse("takes recipe or recipe-src, but not both");
        const { text, fault } = (this.#file ??= this.#load(address));
        if (fault) return this.#refuse(`cannot open the recipe-src “${address}”: ${fault}`);
        if (!text) return;
        settings.set("recipe", text);
      }

      const page = settings.has("recipe") ? CUSTOM : (this.getAttribute("scheme") ?? "").trim().toLowerCase();
      if (!PAGES.includes(page)) {
        const fault = page ? `has no scheme “${page}”` : "needs a scheme attribute";
        return this.#refuse(`${fault}. Its schemes are ${PAGES.filter((id) => id !== CUSTOM).join(", ")}`);
      }
      const fragment = settings.toString();
      if (page === this.#page && fragment === this.#fragment) return;
      if (page === this.#page && this.#heard) this.#send({ signwright: "configure", fragment });
      else this.#open(page, fragment);
      this.#fragment = fragment;
    }

    /**
     * Each fetch fills an object of its own, so a slow one cannot undo a later one.
     * @param {string} address
     */
    #load(address) {
      const file = { text: "", fault: "" };
      fetchRecipe(address)
        .then((text) => (file.text = text), (error) => (file.fault = error.message))
        .then(() => this.#updateSoon());
      return file;
    }

    /**
     * Makes a new frame, since a new address for the old one would add to the host's history.
     * @param {string} page
     * @param {string} fragment
     */
    #open(page, fragment) {
      this.#close();
      const frame = Object.assign(document.createElement("iframe"), {
        src: new URL(`embed/${page}/#${fragment}`, root).href,
        title: `Signwright playground: ${page} request signatures`,
        allow: "clipboard-write",
        slot: "frame",
      });
      this.#frame = frame;
      this.#page = page;
      this.#resize(this.#height);
      // Unseen until its script has chosen the theme and the example, or has failed to load.
      frame.style.visibility = "hidden";
      frame.addEventListener("load", () => (frame.style.visibility = ""));
      // Frames share one engine through parent.frames, which omits those in a shadow tree.
      this.#shadow.append(Object.assign(document.createElement("slot"), { name: "frame" }));
      this.append(frame);
    }

    #close() {
      for (const frame of this.querySelectorAll(":scope > iframe[slot=frame]")) frame.remove();
      this.#shadow.replaceChildren();
      this.#frame = undefined;
      this.#page = "";
      this.#heard = false;
    }

    /** @param {string} fault */
    #refuse(fault) {
      const message = document.createElement("p");
      message.setAttribute("role", "alert");
      message.textContent = `Signwright ${fault}.`;
      this.#close();
      this.#shadow.append(message);
    }

    /** @param {MessageEvent} event */
    #receive = ({ source, origin, data }) => {
      if (!this.#frame || source !== this.#frame.contentWindow || origin !== root.origin) return;
      if (data?.signwright !== "height" || !Number.isFinite(data.height)) return;
      // A frame in a closed tab or <details> has no height.
      if (data.height > 0) this.#resize(data.height);
      this.#frame.style.visibility = "";
      this.#heard = true;
      this.#wakeIfNear();
    };

    /** @param {number} height */
    #resize(height) {
      this.#height = height;
      this.#frame?.style.setProperty("height", `${height}px`, "important");
    }

    #wakeIfNear() {
      if (this.#near && this.#heard) this.#send({ signwright: "wake" });
    }

    /** @param {object} message */
    #send(message) {
      this.#frame?.contentWindow?.postMessage(message, root.origin);
    }
  }

  customElements.define(TAG, Playground);
})();

// <signwright-playground>: a compact playground in a frame, for any site.
(() => {
  "use strict";

  const TAG = "signwright-playground";
  /** The attributes that reach the frame, under their own names, in its address's fragment. */
  const SETTINGS = "mode theme method url headers body body-base64 time signature key-id secret token nonce inputs recipe".split(" ");
  /** The folders in embed/, which the build fills in. */
  const PAGES = "embed pages".split(" ");
  /** The page that takes its scheme from the recipe attribute. */
  const CUSTOM = "custom";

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

  class Playground extends HTMLElement {
    static observedAttributes = ["scheme", ...SETTINGS];

    #shadow = this.attachShadow({ mode: "open" });
    /** @type {HTMLIFrameElement | undefined} */
    #frame;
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
      this.attributeChangedCallback();
    }

    disconnectedCallback() {
      removeEventListener("message", this.#receive);
      this.#watcher.disconnect();
      this.#near = false;
    }

    // Attributes that are set together make one update.
    attributeChangedCallback() {
      queueMicrotask(() => this.isConnected && this.#update());
    }

    #update() {
      const page = this.hasAttribute("recipe") ? CUSTOM : (this.getAttribute("scheme") ?? "").trim().toLowerCase();
      if (!PAGES.includes(page)) return this.#refuse(page);

      const settings = new URLSearchParams({ v: "1" });
      for (const name of SETTINGS) {
        const value = this.getAttribute(name);
        if (value !== null) settings.set(name, value);
      }
      const fragment = settings.toString();
      if (page === this.#page && fragment === this.#fragment) return;
      if (page === this.#page && this.#heard) this.#send({ signwright: "configure", fragment });
      else this.#open(page, fragment);
      this.#fragment = fragment;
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

    /** @param {string} page */
    #refuse(page) {
      let fault = page ? `has no scheme “${page}”` : "needs a scheme attribute";
      if (this.hasAttribute("recipe")) fault = "cannot embed a recipe in this version";
      const message = document.createElement("p");
      message.setAttribute("role", "alert");
      message.textContent = `Signwright ${fault}. Its schemes are ${PAGES.filter((id) => id !== CUSTOM).join(", ")}.`;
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

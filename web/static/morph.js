// Updates a panel in place, so that the browser styles and lays out only what changed.
/* exported setHTML */

/** @type {WeakMap<Element, string[] | null>} Each panel's last markup: texts, with a tag between each two. */
const lastMarkup = new WeakMap();

/**
 * Has the effect of setting innerHTML. It is for panels with no form controls, whose state it would keep.
 * @param {Element} panel
 * @param {string} markup
 */
function setHTML(panel, markup) {
  // The parser changes a carriage return, and drops the line feed that opens a <pre>.
  const [before, pieces] = [lastMarkup.get(panel), /\r|<pre[^>]*>\n/.test(markup) ? null : markup.split(/(<[^>]*>)/)];
  lastMarkup.set(panel, pieces);
  if (!markup) return panel.replaceChildren();
  if (before && pieces && retext(panel, before, pieces)) return;
  const template = document.createElement("template");
  template.innerHTML = markup;
  morph(panel, template.content);
}

/** @type {Record<string, string>} */
const htmlEscapes = { "&#34;": '"', "&#39;": "'", "&amp;": "&", "&lt;": "<", "&gt;": ">" };

/** @type {(markup: string) => string} */
const unescapeHTML = (markup) => markup.replace(/&[^;]*;/g, (escape) => htmlEscapes[escape]);

/**
 * Most keystrokes change only texts, which need no parser. It reports whether that was all.
 * @param {Element} panel
 * @param {string[]} before
 * @param {string[]} pieces
 */
function retext(panel, before, pieces) {
  if (before.length !== pieces.length) return false;
  const texts = document.createTreeWalker(panel, NodeFilter.SHOW_TEXT);
  return pieces.every((piece, i) => {
    const text = /** @type {Text | null} */ (i % 2 === 0 && before[i] ? texts.nextNode() : null);
    if (piece === before[i]) return true;
    if (text?.data !== unescapeHTML(before[i]) || !piece) return false;
    text.data = unescapeHTML(piece);
    return true;
  });
}

/**
 * @param {Node} shown
 * @param {Node} wanted
 */
function morph(shown, wanted) {
  const [olds, news] = [[...shown.childNodes], [...wanted.childNodes]];
  for (const extra of olds.slice(news.length)) extra.remove();
  news.forEach((node, i) => {
    const old = olds[i];
    if (!old) shown.appendChild(node);
    else if (old.isEqualNode(node)) return;
    else if (old instanceof Text && node instanceof Text) old.data = node.data;
    else if (old.cloneNode().isEqualNode(node.cloneNode())) morph(old, node);
    else old.replaceWith(node);
  });
}

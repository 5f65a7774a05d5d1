// Updates a panel in place, so that the browser styles and lays out only what changed.
/* exported setHTML */

/**
 * Has the effect of setting innerHTML. It is for panels with no form controls, whose state it would keep.
 * @param {Element} panel
 * @param {string} markup
 */
function setHTML(panel, markup) {
  const template = document.createElement("template");
  template.innerHTML = markup;
  morph(panel, template.content);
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

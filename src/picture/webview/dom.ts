/** The page is built from nodes. No text is ever parsed as HTML. */
import type { Shape } from '../canvas/picture';

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function button(text: string, action: () => void, label = text): HTMLButtonElement {
  const node = element('button', { type: 'button', title: label, 'aria-label': label }, text);
  node.addEventListener('click', action);
  return node;
}

export function svgElement({ tag, attributes, text, children = [] }: Shape): SVGElement {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  if (text) node.textContent = text;
  for (const child of children) node.append(svgElement(child));
  return node;
}

/** Gives `parent` these children. Those that stay are not moved, since that would take the focus from them. */
export function setChildren(parent: Element, children: readonly Element[]): void {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

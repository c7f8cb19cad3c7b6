/** Builds elements. A string only ever becomes a text node or an attribute's value. */

export type Child = Node | string | false | undefined | readonly Child[];

/** An attribute that is false or undefined is left out. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

export function nodesOf(child: Child): (Node | string)[] {
  if (!child) return [];
  return typeof child === "string" || child instanceof Node ? [child] : child.flatMap(nodesOf);
}

export function setChildren(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...nodesOf(children));
}

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  setChildren(element, children);
  return element;
}

/** The page's policy forbids `style` attributes, but not this. */
export function styled<E extends HTMLElement>(element: E, properties: Readonly<Record<string, string>>): E {
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, value);
  return element;
}

export function link(href: string, ...children: Child[]): HTMLAnchorElement {
  return el("a", { href }, children);
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** Runs the action of a key, unless it is part of one of the browser's shortcuts. */
export function onKeys(element: HTMLElement, actions: Readonly<Record<string, (event: KeyboardEvent) => void>>): void {
  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    actions[event.key](event);
  });
}

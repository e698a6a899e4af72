// Builds elements. A string is only ever text: nothing in the console parses markup, and its policy forbids it.

/** h('a.button.primary', { href, onclick }, 'text', [more]). Attributes are optional, and absent children are skipped. */
export const h = (tag, ...rest) => build((name) => document.createElement(name), tag, rest);

export const svg = (tag, ...rest) => build((name) => document.createElementNS('http://www.w3.org/2000/svg', name), tag, rest);

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

function build(create, tag, rest) {
  const [name, ...classes] = tag.split('.');
  const element = create(name);
  element.classList.add(...classes.filter(Boolean));
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [key, value] of Object.entries(attributes)) {
    if (value == null || value === false) continue;
    if (key.startsWith('on')) element.addEventListener(key.slice(2), value);
    else if (key === 'style') Object.assign(element.style, value);
    else element.setAttribute(key, value === true ? '' : value);
  }
  return fill(element, rest);
}

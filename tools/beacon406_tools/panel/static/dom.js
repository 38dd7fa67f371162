// Every text reaches the page as a text node, so nothing from a configuration or a board becomes markup.

export const $ = (id) => document.getElementById(id);

export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

// Unchanged text is left alone, or a screen reader would say it twenty times a second.
export function write(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

export function clock(seconds) {
  const whole = Math.floor(seconds);
  const two = (number) => String(Math.floor(number) % 60).padStart(2, "0");
  const days = whole >= 86400 ? `${Math.floor(whole / 86400)} d ` : "";
  return `${days}${Math.floor(whole / 3600) % 24}:${two(whole / 60)}:${two(whole)}`;
}

export const words = (name) => String(name).replaceAll("_", " ").replace(/gnss|rls|^rf/, (each) => each.toUpperCase());
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// Turns docs/ into the pages of the site's manual.

import { readFileSync, readdirSync } from "node:fs";
import { Marked } from "marked";

const ROOT = new URL("../", import.meta.url);
const GUIDE = ["page", "walk-through", "journeys", "placing", "maps", "models", "python", "library", "hosting"];
/** The other pages follow these. */
const REFERENCE = ["formats", "centres", "tables", "command-line", "methods"];

const read = (/** @type {string} */ path) => readFileSync(new URL(path, ROOT), "utf8");
const escaped = (/** @type {string} */ text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const fileOf = (/** @type {string} */ page) => `${page === GUIDE[0] ? "index" : page}.html`;

const markdown = new Marked({
  renderer: {
    heading({ tokens, depth, text }) {
      const id = text.toLowerCase().replace(/[^\p{L}\p{N} -]/gu, "").replaceAll(" ", "-");
      return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    link({ href, tokens }) {
      const text = this.parser.parseInline(tokens);
      // The source code is no part of the site.
      if (href.startsWith("../")) return text;
      return `<a href="${href.replace(/^([\w-]+)\.md/, (_, page) => fileOf(page))}">${text}</a>`;
    },
    code({ text, lang }) {
      const name = lang?.split(" ")[1];
      return `${name ? `<p class="file">${escaped(name)}</p>` : ""}<pre tabindex="0">${escaped(text)}</pre>\n`;
    },
  },
});

/** @returns {Map<string, string>} each file's text, by its name */
export function buildManual() {
  const others = readdirSync(new URL("docs", ROOT)).filter((name) => name.endsWith(".md")).map((name) => name.slice(0, -3));
  const pages = [...new Set([...GUIDE, ...REFERENCE, ...others.sort()])].map((page) => {
    const text = read(`docs/${page}.md`);
    return { file: fileOf(page), title: escaped(text.slice(2, text.indexOf("\n"))), text };
  });
  const files = new Map([
    ["manual.css", read("style/theme.css") + read("style/manual.css")],
    ["icon.svg", read("public/icon.svg")],
  ]);
  for (const { file, title, text } of pages) {
    const links = pages.map((other) => `<a href="${other.file}"${other.file === file ? ' aria-current="page"' : ""}>${other.title}</a>`);
    links.splice(GUIDE.length, 0, "<strong>Reference</strong>");
    links.unshift("<strong>Guide</strong>");
    const body = markdown.parse(text, { async: false });
    files.set(file, `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'self'; img-src 'self'">
<title>${title} · Surefoot</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="manual.css">
<nav><a class="home" href="../">Surefoot</a>${links.join("")}</nav>
<main>${body.replaceAll("<table>", '<div class="table" tabindex="0"><table>').replaceAll("</table>", "</table></div>")}</main>
</html>
`);
  }
  return files;
}

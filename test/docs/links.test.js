'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..', '..');
const PAGES = ['README.md', ...fs.readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`)];

const prose = (file) => fs.readFileSync(file, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them. */
function anchorsOf(file) {
  const headings = Array.from(prose(file).matchAll(/^#+ (.*?)\r?$/gm), ([, heading]) => heading.toLowerCase());
  return new Set(headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-')));
}

describe('the manual', () => {
  it('links only to files and headings that exist', () => {
    const anchors = new Map();
    const broken = PAGES.flatMap((page) => {
      const from = path.join(ROOT, page);
      const links = Array.from(prose(from).matchAll(/\]\((?!https?:)([^)\s]+)\)|^\[\w+\]: (?!https?:)(\S+)/gm));
      return links.flatMap(([, inline, link = inline]) => {
        const [name, anchor] = link.split('#');
        const file = name ? path.join(from, '..', name) : from;
        if (!fs.existsSync(file)) return `${page}: ${link}`;
        if (anchor && !anchors.has(file)) anchors.set(file, anchorsOf(file));
        return !anchor || anchors.get(file).has(anchor) ? [] : `${page}: ${link}`;
      });
    });
    assert.deepEqual(broken, []);
  });

  it('names only source files that exist', () => {
    const named = PAGES.flatMap((page) =>
      Array.from(prose(path.join(ROOT, page)).matchAll(/`((?:lib|driver|native|scripts|test|bench)\/[\w./-]+)`/g)),
    );
    assert.ok(named.length > 20);
    assert.deepEqual(
      named.map(([, file]) => file).filter((file) => !fs.existsSync(path.join(ROOT, file))),
      [],
    );
  });

  it('has every page listed in the README', () => {
    const readme = prose(path.join(ROOT, 'README.md'));
    assert.deepEqual(
      PAGES.slice(1).filter((page) => !readme.includes(`](${page})`)),
      [],
    );
  });
});

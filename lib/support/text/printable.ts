// What a terminal acts on rather than shows: controls, line separators, direction overrides and half characters.
// eslint-disable-next-line no-control-regex
const ACTIVE = /[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]/gu;
const SHORT_FORMS: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** The JSON and JavaScript spelling of one UTF-16 code unit. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Makes text from an adapter, a file or a user safe to show on one line. Backslashes stay, as paths are full of them. */
export function printable(text: string): string {
  return text.replace(ACTIVE, (unit) => SHORT_FORMS[unit] ?? unicodeEscape(unit));
}

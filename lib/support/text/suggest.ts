const MAX_SUGGESTIONS = 3;

/** The fewest edits that turn `word` into some part of `name`, so that a fragment of a long name is close to it. */
function distanceWithin(word: string, name: string): number {
  let row = new Array<number>(name.length + 1).fill(0);
  for (let i = 0; i < word.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < name.length; j++) {
      next.push(Math.min(row[j]! + (word[i] === name[j] ? 0 : 1), row[j + 1]! + 1, next[j]! + 1));
    }
    row = next;
  }
  return Math.min(...row);
}

/** The names that a mistyped or partial `word` most likely stands for, ignoring case and separators. Shortest first. */
export function closest(word: string, names: Iterable<string>): string[] {
  const simplify = (text: string) => text.toLowerCase().replace(/[-_ ]/g, '');
  const wanted = simplify(word);
  if (wanted.length < 2 || wanted.length > 100) return [];
  const scored = Array.from(names, (name) => ({ name, distance: distanceWithin(wanted, simplify(name)) }));
  const best = Math.min(Math.floor(wanted.length / 4), ...scored.map(({ distance }) => distance));
  return scored
    .filter(({ distance }) => distance === best)
    .map(({ name }) => name)
    .sort((a, b) => a.length - b.length)
    .slice(0, MAX_SUGGESTIONS);
}

/** A sentence to append to an error message; empty when nothing is close. */
export function didYouMean(word: string, names: Iterable<string>): string {
  const found = closest(word, names);
  return found.length > 0 ? ` Did you mean ${found.join(' or ')}?` : '';
}

/** Shell patterns as Python's `fnmatch` reads them: `*`, `?`, `[abc]`, `[a-z]`, `[!abc]`. A slash is not special. */

/** Tells whether text is a pattern: it has `*`, `?`, or a `[` with a `]` somewhere after it. */
export function isGlob(text: string): boolean {
  const opening = text.indexOf("[");
  return text.includes("*") || text.includes("?") || (opening >= 0 && text.includes("]", opening));
}

/** A pattern that matches only this name: a bracket goes around each special character. */
export function escapeGlob(name: string): string {
  return isGlob(name) ? name.replace(/[*?[]/g, "[$&]") : name;
}

/** A pattern for exactly this name, for where an escaped glob could be taken for a name itself. */
export function exactly(name: string): string | RegExp {
  return isGlob(name) ? new RegExp(RegExp.escape(name)) : name;
}

function literal(character: string): string {
  return /\w/.test(character) ? character : `\\u{${character.codePointAt(0)!.toString(16)}}`;
}

/** Translates what stands between brackets. A range that runs backwards holds nothing. */
function characterClass(inside: readonly string[]): string {
  const negated = inside[0] === "!";
  let members = "";
  for (let at = negated ? 1 : 0; at < inside.length; at++) {
    const [first, dash, last] = inside.slice(at, at + 3);
    if (dash !== "-" || last === undefined) {
      members += literal(first);
      continue;
    }
    if (first.codePointAt(0)! <= last.codePointAt(0)!) members += `${literal(first)}-${literal(last)}`;
    at += 2;
  }
  return `[${negated ? "^" : ""}${members}]`;
}

/** The expressions for the stretches between stars. Each matches a fixed number of characters. */
function fixedStretches(glob: string): string[] {
  const characters = Array.from(glob);
  const lastClosing = characters.lastIndexOf("]");
  const stretches = [""];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at];
    if (character === "*") {
      stretches.push("");
      continue;
    }
    // The first member of a class may itself be a closing bracket.
    const afterFirstMember = at + (characters[at + 1] === "!" ? 3 : 2);
    if (character === "[" && afterFirstMember <= lastClosing) {
      const closing = characters.indexOf("]", afterFirstMember);
      stretches[stretches.length - 1] += characterClass(characters.slice(at + 1, closing));
      at = closing;
    } else stretches[stretches.length - 1] += character === "?" ? "." : literal(character);
  }
  return stretches;
}

/** A case-sensitive expression for a whole name. Matching takes at most (pattern length x name length) steps. */
export function globToRegExp(glob: string): RegExp {
  const [first, ...others] = fixedStretches(glob);
  const last = others.pop();
  // Each inner stretch takes its earliest match inside a lookahead, which is never tried again.
  const middle = others.filter((stretch) => stretch !== "")
    .map((stretch, index) => `(?=(.*?${stretch}))(?:\\${index + 1})`);
  return new RegExp(`^${first}${middle.join("")}${last === undefined ? "" : `.*${last}`}$`, "su");
}

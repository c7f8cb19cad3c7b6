/** Removes `.`, `..`, doubled slashes and a final slash. What is left of nothing is `.`. */
export function normalizePath(path: string): string {
  const absolute = path.startsWith("/");
  const kept: string[] = [];
  for (const name of path.split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") kept.push(name);
    else if (kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (!absolute) kept.push(name);
  }
  return absolute ? `/${kept.join("/")}` : kept.join("/") || ".";
}

/** The names in a path, without empty ones and `.`. */
export function namesIn(path: string): string[] {
  return path.split("/").filter((name) => name !== "" && name !== ".");
}

/** The path with a final slash. */
export function withSlash(path: string): string {
  return path.endsWith("/") ? path : `${path}/`;
}

/** The way from a folder to a path, climbing with `..` where it must. */
export function pathFrom(folder: string, path: string): string {
  const [from, to] = [namesIn(folder), namesIn(path)];
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/") || ".";
}

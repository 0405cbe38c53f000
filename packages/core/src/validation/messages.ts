// Errors and warnings are data, so that the command, Python and the panel can each name options in their own way.

export type Settings = Readonly<Record<string, unknown>>;

/** A part of a message that each interface spells for itself. */
export type Token =
  | { readonly type: "option"; readonly name: string }
  | { readonly type: "settings"; readonly settings: Settings }
  | { readonly type: "call"; readonly name: string; readonly settings?: Settings }
  | { readonly type: "literal"; readonly value: unknown; readonly isLine?: boolean };

export type Phrase = readonly (string | Token)[];

/** Whatever may stand in a message. A string is shown as it is, so a user's own text is never respelt. */
export type Words = string | Token | Phrase;

/** An error or a warning. It is plain data, and can be sent to another thread. */
export interface Report {
  /** What kind of trouble it is, such as "damaged" or "stale-beam". Programs test this, and never the words. */
  readonly code: string;
  readonly fact: Phrase;
  /** Ways out, each an order to the user. An interface leaves out those that it cannot offer. */
  readonly remedies: readonly Phrase[];
}

const phraseOf = (words: Words): Phrase => (Array.isArray(words) ? words : [words as string | Token]);

/** A template for a phrase, as in say`pass ${option("gaps", "fill")}`. */
export function say(texts: TemplateStringsArray, ...parts: (Words | number)[]): Phrase {
  const phrases = parts.map((part) => phraseOf(typeof part === "number" ? String(part) : part));
  return texts.flatMap((text, i) => [text, ...(phrases[i] ?? [])]).filter((part) => part !== "");
}

/** An option by its name, which may have dots as in "from.beam", or with a value that it is set to. */
export function option(name: string, ...value: [unknown?]): Token {
  return value.length === 0 ? { type: "option", name } : settings({ [name]: value[0] });
}

/** Several options that are set together. */
export const settings = (given: Settings): Token => ({ type: "settings", settings: given });

/** One of our functions, perhaps with the options to give it. */
export const call = (name: string, given?: Settings): Token => ({ type: "call", name, settings: given });

/** A small value that languages write differently, such as true, null or { major, minor }. */
export const literal = (value: unknown): Token => ({ type: "literal", value });

/** "line 3" of a text file, counted from 1. The panel shows that line. */
export const onLine = (number: number): Phrase => ["line ", { type: "literal", value: number, isLine: true }];

/** "a, b and c" */
export function joined(items: readonly Words[], last = " and "): Phrase {
  return items.flatMap((item, i) => [...(i === 0 ? [] : [i === items.length - 1 ? last : ", "]), ...phraseOf(item)]);
}

export function reportOf(code: string, fact: Words, remedies: readonly Words[] = []): Report {
  return { code, fact: phraseOf(fact), remedies: remedies.map(phraseOf) };
}

/** An interface's words for a token, or undefined if it has no such thing. */
export type Spelling = (token: Token) => string | undefined;

function inTypeScript(token: Token): string {
  if (token.type === "option") return token.name;
  if (token.type === "literal") return sourceOf(token.value);
  if (token.type === "settings") return fieldsOf(token.settings);
  return token.settings ? `${token.name}(data, ${sourceOf(token.settings)})` : token.name;
}

function fieldsOf(given: object): string {
  const fields = Object.entries(given).map(([key, value]) => {
    const [name, ...inner] = key.split(".");
    const field = /^[\w$]+$/.test(name) ? name : JSON.stringify(name);
    return `${field}: ${sourceOf(inner.length > 0 ? { [inner.join(".")]: value } : value)}`;
  });
  return fields.join(", ");
}

function sourceOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(", ")}]`;
  if (typeof value === "object" && value !== null) return `{ ${fieldsOf(value)} }`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** A token that the interface lacks is spelt as in TypeScript. */
export function spellPhrase(words: Words, spelling: Spelling = inTypeScript): string {
  const parts = phraseOf(words).map((part) =>
    typeof part === "string" ? part : (spelling(part) ?? inTypeScript(part)),
  );
  return parts.join("");
}

/** The fact, then the remedies that this interface can offer, or else `otherwise`. */
export function spell({ fact, remedies }: Report, spelling: Spelling = inTypeScript, otherwise?: string): string {
  const offered = remedies.filter((remedy) => remedy.every((part) => typeof part === "string" || spelling(part)));
  const advice = offered.length === 0 && remedies.length > 0 && otherwise ? [[otherwise]] : offered;
  return spellPhrase(advice.length === 0 ? fact : say`${fact}; ${joined(advice, ", or ")}`, spelling);
}

/** The settings that a report's remedies offer. */
export function settingsOffered({ remedies }: Report): Settings[] {
  return remedies
    .flat()
    .flatMap((part) => (typeof part !== "string" && part.type === "settings" ? [part.settings] : []));
}

// JavaScript's names and Python's.

/** `from_` is `from`, which Python reserves. */
export function toCamelCase(name: string): string {
  return name.replace(/_$/, "").replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

function toSnakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

const CONSTANTS: Record<string, string> = { true: "True", false: "False", null: "None", undefined: "None" };

/** A message about options, as a user of Python would write them. What is in quotes is the user's own, and stays. */
export function inPythonSpelling(message: string): string {
  const quoted: string[] = [];
  return message
    .replace(/"(?:[^"\\]|\\.)*"/g, (text) => `\u{e000}${quoted.push(text) - 1}\u{e001}`)
    .replace(/\b[a-z]{3,}(?:[A-Z][a-z]+)+\b/g, toSnakeCase)
    .replace(
      /(?<=\b(?:is|be|or) |: )(?:true|false)\b|\b(?:null|undefined)\b|(?<=\bbe true, )false/g,
      (word) => CONSTANTS[word],
    )
    .replace(/\{ ([^{}]*) \}/g, (whole, fields: string) => (fields === "data, shape" ? "a NumPy array" : asDict(whole)))
    .replace(
      /(?<=\b(?:pass|use|add|with|or|and|as) |\()([a-z_]+): (?=[\u{e000}[{\d-]|True|False)/gu,
      (_, name: string) => `${name === "from" ? "from_" : name}=`,
    )
    .replace(/\u{e000}(\d+)\u{e001}/gu, (_, index: string) => quoted[Number(index)]);
}

/** `{ beam: 3 }` as `{"beam": 3}`, and `{ major, minor }` as `{"major": …, "minor": …}`. */
function asDict(object: string): string {
  const keyed = object.replace(
    /(?<=[{,] )([a-z_]+)(:|(?=,| \}))/g,
    (_, key: string, colon: string) => `"${key}":${colon ? "" : " …"}`,
  );
  return `{${keyed.slice(2, -2)}}`;
}

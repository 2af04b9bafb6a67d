// The TextMate grammars, run by VS Code's own engine and with its grammar of Rust.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import test from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const FILES = {
  "source.anoa.yacc": "syntaxes/yacc.json",
  "source.anoa.lex": "syntaxes/lex.json",
  "source.rust": "node_modules/tm-grammars/grammars/rust.json",
};

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(readFileSync(FILES[scope], "utf8")),
});

/** The text and the scopes of each token. */
async function tokens(kind, text) {
  const grammar = await registry.loadGrammar(`source.anoa.${kind}`);
  let stack = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    return result.tokens.map((it) => [line.slice(it.startIndex, it.endIndex).trim(), it.scopes.join(" ")]);
  });
}

async function check(kind, text, wanted) {
  const found = await tokens(kind, text);
  for (const [word, scopes] of Object.entries(wanted)) {
    assert.match(found.find(([own]) => own === word)?.[1] ?? "no such token", scopes, word);
  }
}

test("a grammar has Rust in its braces", () =>
  check(
    "yacc",
    `%{ use std::fmt; %}\n%token <Vec<fn() -> u8>> NUM "}"\n%%\nsum : NUM[a] '{' { if $a { "}" } else { @2 } }\nnext : ;\n%%\nstruct Last;`,
    {
      use: /embedded.*keyword/,
      NUM: /^\S+ variable.other.enummember/,
      "'{'": /^\S+ string/,
      if: /embedded.*keyword.control/,
      $a: /variable.language/,
      "@2": /variable.language/,
      next: /^\S+ entity.name.function/,
      struct: /embedded.*rust/,
    },
  ));

test("a scanner has patterns before its Rust", () =>
  check(
    "lex",
    `%x NOTE\ndigit [0-9]\n%%\n{digit}+|"{ "  { match 1 {\n  _ => {} } }\n<NOTE>{\n  [ }]  return A;\n}\nlast ;\n%%\nstruct Last;`,
    {
      "{digit}": /regexp.*variable/,
      match: /embedded.*keyword/,
      "<NOTE>": /entity.name.tag/,
      "[ }]": /character-class/,
      return: /embedded.*keyword/,
      last: /^\S+ string.regexp/,
      struct: /embedded.*rust/,
    },
  ));

test("nothing is left open at the end of the example languages", async () => {
  const folder = "../../../build-example/src";
  const specs = readdirSync(folder, { recursive: true }).filter((name) => /\.[ly]$/.test(name));
  assert.ok(specs.length > 10);
  for (const name of specs) {
    const text = readFileSync(`${folder}/${name}`, "utf8");
    const [, scopes] = (await tokens(name.endsWith("y") ? "yacc" : "lex", `${text}\n// end`)).at(-1);
    assert.match(scopes, /comment.line.anoa$|^\S+ meta.embedded.block.rust comment/, name);
  }
});

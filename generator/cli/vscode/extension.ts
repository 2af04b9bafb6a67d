import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const command: string = workspace.getConfiguration("anoa").get("path", "anoa");
  client = new LanguageClient(
    "anoa",
    { command, args: ["lsp"] },
    {
      documentSelector: [{ language: "anoa-yacc" }, { language: "anoa-lex" }],
      synchronize: { configurationSection: "anoa" },
    },
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}

const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: "symachin", args: ["lsp"] };
  client = new LanguageClient("symachin", server, { documentSelector: [{ language: "symachin" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();

// Runs the model checker of solc from npm on the assertions of one file, with the `z3` on PATH.
// Exits with 0 if there are assertions and all are proved.
"use strict";
const fs = require("fs");
const solc = require("solc");
const { smtCallback } = require("solc/smtchecker");
const { availableSolvers, smtSolver } = require("solc/smtsolver");

const file = process.argv[2];
const z3 = availableSolvers.find((solver) => solver.name === "z3");
if (!file || !z3) {
  console.error(file ? "there is no `z3` on PATH" : "usage: node check.js FILE.sol");
  process.exit(2);
}
const modelChecker = {
  engine: "chc",
  solvers: ["smtlib2"],
  targets: ["assert"],
  showProvedSafe: true,
  showUnproved: true,
};
const sources = { [file]: { content: fs.readFileSync(file, "utf8") } };
const input = JSON.stringify({ language: "Solidity", sources, settings: { modelChecker } });
const output = solc.compile(input, { smtSolver: smtCallback(smtSolver, z3) });
const messages = JSON.parse(output).errors ?? [];
messages.forEach((message) => console.log(message.formattedMessage.trimEnd()));
const verdicts = messages.filter(({ message }) => message.startsWith("CHC: "));
const isProved = ({ message }) => message.includes("check is safe");
process.exit(verdicts.length > 0 && verdicts.every(isProved) ? 0 : 1);

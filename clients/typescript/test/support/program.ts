import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { oneMachine } from "./kit.js";

/** Runs a program that has `client`, whose timers would all outlast the test, and returns what it prints. */
export async function runUntilExit(address, program, ...nodeFlags) {
  const source = `
    const { GosClient } = require(${JSON.stringify(join(__dirname, "../../src/index.ts"))});
    const hour = 3_600_000;
    const options = { giveUpMs: hour, connectTimeoutMs: hour, answerTimeoutMs: hour, heartbeatMs: hour };
    const client = new GosClient(${JSON.stringify(address)}, options);
    const spec = ${JSON.stringify(oneMachine)};
    (async () => { ${program} })();`;
  const { stdout } = await promisify(execFile)(process.execPath, [...nodeFlags, "--import", "tsx", "-e", source], {
    timeout: 120_000,
  });
  return stdout.trim();
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { GosClient } from "../src/index.js";
import { CaseRun } from "./support/conformance.js";
import { patient, suiteServer } from "./support/kit.js";
import { Proxy } from "./support/proxy.js";
import { repository } from "./support/server.js";

const read = (file) => JSON.parse(readFileSync(join(repository, "tests/conformance", file), "utf8"));

const vectors = read("policies.json").map(({ name, policy, machines, jobs, competitive_ratio }) => ({
  name: `${name}, ${policy}`,
  kinds: ["private", "shared"],
  policy,
  machines,
  steps: [
    { step: "assign", jobs },
    { step: "describe", competitive_ratio },
  ],
}));

describe("conformance", () => {
  const server = suiteServer();

  for (const { name, kinds, policy, machines, steps } of [...vectors, ...read("cases.json")]) {
    for (const kind of kinds) {
      it(`${name} (${kind})`, async () => {
        await using proxy = await new Proxy(server).start();
        await using client = new GosClient(proxy.address, patient);
        await new CaseRun(client, proxy, machines).run(kind, policy, steps);
      });
    }
  }
});

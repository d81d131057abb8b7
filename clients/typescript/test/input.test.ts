import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { inspect } from "node:util";
import { parseAddress } from "../src/connection/address.js";
import { settingsOf } from "../src/connection/settings.js";
import { isTransient } from "../src/connection/status.js";
import { GosClient, GosError } from "../src/index.js";
import { connect, job, oneMachine, recordRequests, suiteServer } from "./support/kit.js";

describe("bad input", () => {
  const server = suiteServer();

  it("refuses a job that would not arrive intact, before it is sent", async (t) => {
    const record = recordRequests(t);
    const { scheduler } = await connect(t, server);
    for (const [bad, message] of [
      [{ ...job, duration: 1.5 }, "duration is 1.5; it must be a whole number from 1 to 9007199254740991"],
      [{ ...job, duration: 2 ** 53 }, /^duration is 9007199254740992;/],
      [{ ...job, duration: NaN }, /^duration is NaN;/],
      [{ ...job, duration: Infinity }, /^duration is Infinity;/],
      [{ ...job, duration: "7" }, /^duration is '7';/],
      [{ ...job, duration: 7n }, /^duration is 7n;/],
      [{ duration: 1 }, /^grade is undefined;/],
      [{ ...job, grade: 2 ** 32 + 1 }, /^grade is 4294967297;/],
      [{ ...job, arrival: 0.1 }, /^arrival is 0.1;/],
      [{ ...job, id: 7 }, "id is 7; it must be a string"],
      [{ ...job, id: "€".repeat(86) }, "id is 258 bytes long; it must be at most 256"],
      [{ ...job, id: "\ud800" }, /well-formed Unicode$/],
      [null, "the job is null; it must be an object"],
    ]) {
      await assert.rejects(scheduler.assign(bad), { name: "RejectedError", reason: "invalid", message });
    }
    await scheduler.assign(job);
    assert.deepEqual(record.jobCounts(), [1]);
  });

  it("refuses such an update likewise", async (t) => {
    const { scheduler } = await connect(t, server);
    const [slice] = (await scheduler.assign(job)).slices;
    await assert.rejects(scheduler.reportFinished(slice, 1.5), { reason: "invalid", message: /^time is 1.5;/ });
    await assert.rejects(scheduler.reportFinished({ machine: "only" }, 1), { message: /^load is undefined;/ });
    await assert.rejects(scheduler.pause("x".repeat(5_000_000)), { reason: "invalid", message: /^machine is 5000000/ });
    assert.equal((await scheduler.reportFinished(slice, 2)).readyAt, 2);
  });

  it("names the field of a bad spec, checkpoint or watch", async (t) => {
    const { client } = await connect(t, server);
    for (const [call, message] of [
      [() => client.open({ machines: [{ name: "m", grade: 1.5 }] }), /^machines\[0\]\.grade is 1.5;/],
      [() => client.open({ ...oneMachine, policy: "fastest" }), /^policy is 'fastest'; it must be one of balanced,/],
      [() => client.open({}), /^machines is undefined;/],
      [() => client.open({ machines: [] }), /machines/],
      [() => client.resume("text"), /^checkpoint is 'text';/],
      [() => client.resume(new Uint8Array([1, 2, 3])), /checkpoint/],
      [() => client.get(undefined), /^name is undefined;/],
      [() => client.watch("name", { afterSequence: 0.5 }).next(), /^afterSequence is 0.5;/],
    ]) {
      await assert.rejects(call, { name: "GosError", code: "INVALID_ARGUMENT", message });
    }
  });
});

// A client connects only when it is used, so none of these reaches the network.
describe("addresses and options", () => {
  it("reads each form of address", () => {
    for (const [text, target, transport, isLocal] of [
      ["http://127.0.0.1:7411", "dns:127.0.0.1:7411", "tcp", true],
      ["localhost:7411", "dns:localhost:7411", "tcp", true],
      ["localhost", "dns:localhost:7411", "tcp", true],
      ["[::1]", "dns:[::1]:7411", "tcp", true],
      ["[::1]:80", "dns:[::1]:80", "tcp", true],
      ["https://gos.example/", "dns:gos.example:443", "tls", false],
      ["127.0.0.1.example:7411", "dns:127.0.0.1.example:7411", "tcp", false],
      ["unix:/run/gos.sock", "unix:/run/gos.sock", "unix", true],
    ]) {
      assert.deepEqual(parseAddress(text), { text, target, transport, isLocal });
    }
  });

  it("refuses any other, and says which forms there are", () => {
    for (const text of [
      "",
      "localhost:",
      "localhost/path",
      "unix:",
      "ftp://host:1",
      "http://host:1/path",
      "host:99999",
    ]) {
      assert.throws(() => new GosClient(text), { code: "INVALID_ARGUMENT", message: /HOST:PORT or unix:PATH$/ });
    }
  });

  it("retries what a proxy may answer, for two minutes by default", () => {
    for (const code of ["UNAVAILABLE", "CANCELLED", "ABORTED", "INTERNAL", "UNKNOWN", "DEADLINE_EXCEEDED"]) {
      assert.ok(isTransient(new GosError(code, "")), code);
    }
    assert.equal(settingsOf({}).giveUpMs, 120_000);
  });

  it("refuses options that cannot work", () => {
    for (const [address, options, message] of [
      ["localhost:1", { maxPending: 0 }, /^maxPending is 0;/],
      ["localhost:1", { giveUpMs: NaN }, /^giveUpMs is NaN;/],
      ["localhost:1", { heartbeatMs: Infinity }, /^heartbeatMs is Infinity;/],
      ["localhost:1", { token: "" }, /not empty/],
      ["http://localhost:1", { tls: { ca: "-----BEGIN " } }, /needs an https:\/\/ address/],
      ["https://localhost:1", { tls: { ca: "ca.pem" } }, /not its path/],
      ["https://localhost:1", { tls: { cert: "-----BEGIN " } }, /together/],
    ]) {
      assert.throws(() => new GosClient(address, options), { code: "INVALID_ARGUMENT", message });
    }
  });

  it("lets a token travel in clear beyond this machine only if asked to", () => {
    assert.throws(() => new GosClient("gos.example:7411", { token: "secret" }), /allowInsecureToken/);
    assert.doesNotThrow(() => new GosClient("gos.example:7411", { token: "secret", allowInsecureToken: true }));
    assert.doesNotThrow(() => new GosClient("https://gos.example", { token: "secret" }));
  });

  it("shows a secret neither in an error nor in the client", () => {
    const keepsSecret = (value) => !inspect(value, { depth: null, showHidden: true }).includes("hunter2");
    assert.throws(() => new GosClient("localhost:1", { token: "hunter2\nx" }), keepsSecret);
    assert.throws(() => new GosClient("gos.example:1", { token: "hunter2" }), keepsSecret);
    assert.throws(() => new GosClient("http://me:hunter2@localhost:1"), keepsSecret);
    assert.ok(keepsSecret(new GosClient("localhost:1", { token: "hunter2" })));
  });
});

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, it } from "node:test";
import { GosClient } from "../src/index.js";
import { connect, job, oneMachine, openNewShared, recordRequests, suiteServer, times } from "./support/kit.js";
import { Server, tempDirectory } from "./support/server.js";

describe("reconnecting", () => {
  const server = suiteServer();

  it("gives the answers of an undisturbed scheduler, through cuts and kills", async (t) => {
    const { client, proxy } = await connect(t, server, { maxPending: 2000 });
    let seed = 1;
    const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
    const spec = { machines: times(9, (i) => ({ name: `m${i}`, grade: 1 + (i % 3) })) };
    const jobs = times(30_000, (i) => ({ id: `job-${i}`, duration: 1 + random(1000), grade: 1 + random(3) }));
    const expected = await (await client.open(spec)).assignAll(jobs);

    for (const scheduler of [await client.open(spec), await openNewShared(client, spec)]) {
      proxy.faults.push(...times(12, (i) => ({ how: i === 6 ? "kill" : "cut", afterBytes: random(120_000) })));
      const assignments = await Promise.all(jobs.map((each) => scheduler.assign(each)));
      assert.deepEqual(proxy.faults, []);
      assignments.forEach((assignment, i) => assert.deepEqual(assignment, expected[i].assignment));
    }
  });

  it("resends only what followed the last checkpoint", async (t) => {
    const record = recordRequests(t);
    const { scheduler, proxy } = await connect(t, server);
    await scheduler.assignAll(times(20_100, () => job));
    record.requests.length = 0;
    proxy.cut();
    assert.equal((await scheduler.assign(job)).sequence, 20_101);
    const resent = record.jobCounts().reduce((a, b) => a + b);
    assert.ok(resent > 1 && resent < 1100, `${resent} jobs were sent`);
  });

  it("carries on when the server shuts down in good order and another starts", async (t) => {
    const { scheduler } = await connect(t, server);
    await scheduler.assign(job);
    await server.stop("SIGTERM");
    const [assignment] = await Promise.all([scheduler.assign(job), server.start()]);
    assert.equal(assignment.sequence, 2);
  });

  it("gives up in the end, and fails every waiting and later call with the cause", async (t) => {
    const { client, scheduler, proxy } = await connect(t, server, { giveUpMs: 500, maxPending: 1 });
    proxy.refusing = true;
    proxy.cut();
    const gaveUp = (error) =>
      error.code === "UNAVAILABLE" && error.message.startsWith(`gave up on ${proxy.address}`) && !!error.cause;
    const calls = [scheduler.assign(job), scheduler.assignAll([job]), scheduler.ready(), client.get("name")];
    await Promise.all(calls.map((call) => assert.rejects(call, gaveUp)));
    await assert.rejects(scheduler.describe(), gaveUp);

    proxy.refusing = false;
    assert.equal((await (await client.open(oneMachine)).assign(job)).sequence, 1);
  });

  it("gives up on streams that open but never get an answer through", async (t) => {
    const { scheduler, proxy } = await connect(t, server, { giveUpMs: 1000 });
    // Room for the answer to open, but not for that to the jobs.
    proxy.faults.push(...times(1000, () => ({ how: "cut", afterBytes: 3000 })));
    await assert.rejects(scheduler.assignAll(times(500, () => job)), { code: "UNAVAILABLE", message: /^gave up/ });
  });

  it("does not retry a permanent error", async (t) => {
    const record = recordRequests(t);
    const { client } = await connect(t, server, { giveUpMs: Infinity });
    await assert.rejects(client.openShared("missing"), { code: "NOT_FOUND", message: /missing/ });
    assert.equal(record.requests.filter(({ open }) => open?.name === "missing").length, 1);
  });

  it("sends heartbeats while idle, and they change nothing", async (t) => {
    const record = recordRequests(t);
    const { scheduler, proxy } = await connect(t, server, { heartbeatMs: 20 });
    await record.until(() => record.jobCounts().length === 3);
    assert.deepEqual(record.jobCounts(), [0, 0, 0]);
    proxy.cut();
    assert.equal((await scheduler.assign(job)).sequence, 1);
  });

  it("leaves a silent server for a new connection", async (t) => {
    const { client, scheduler, proxy } = await connect(t, server, { answerTimeoutMs: 1000 });
    const { name } = await client.create("silent", oneMachine);
    await scheduler.assign(job);
    proxy.freeze();
    const [assignment, state] = await Promise.all([scheduler.assign(job), client.get(name)]);
    assert.deepEqual([assignment.sequence, state.name], [2, name]);
  });

  it("notices a silent server while idle", async (t) => {
    const record = recordRequests(t);
    const { scheduler, proxy } = await connect(t, server, { answerTimeoutMs: 1000, heartbeatMs: 20 });
    proxy.freeze();
    await record.until(() => record.requests.some(({ open }) => open?.checkpoint));
    assert.equal((await scheduler.assign(job)).sequence, 1);
  });
});

describe("a first connection", () => {
  const cannotReach = (address, cause) => (error) =>
    error.code === "UNAVAILABLE" && error.message.startsWith(`cannot reach ${address}: `) && cause.test(error.message);

  it("fails and names the address where nothing listens, however long the client would reconnect", async () => {
    const address = `unix:${join(tempDirectory(), "nothing.sock")}`;
    await using client = new GosClient(address, { giveUpMs: Infinity });
    const calls = [client.open(oneMachine), client.get("name"), client.watch("name").next()];
    await Promise.all(calls.map((call) => assert.rejects(call, cannotReach(address, /ENOENT/))));
  });

  it("fails where something listens and says nothing", async (t) => {
    const listener = createServer((socket) => t.after(() => socket.destroy())).listen(0, "127.0.0.1");
    t.after(() => listener.close());
    await once(listener, "listening");
    const address = `127.0.0.1:${listener.address().port}`;
    await using client = new GosClient(address, { connectTimeoutMs: 300, answerTimeoutMs: 600_000 });
    await assert.rejects(client.open(oneMachine), cannotReach(address, /no connection within 300 ms/));
  });

  it("waits for a server that is starting, here on a Unix socket", async () => {
    const address = `unix:${join(tempDirectory(), "gos.sock")}`;
    await using server = new Server(address);
    await using client = new GosClient(address, { connectTimeoutMs: 60_000 });
    const [scheduler] = await Promise.all([client.open(oneMachine), server.start()]);
    assert.equal((await scheduler.assign(job)).sequence, 1);
  });
});

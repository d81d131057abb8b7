import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { describe, it } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { connect, job, oneMachine, suiteServer, times } from "./support/kit.js";
import { runUntilExit } from "./support/program.js";

describe("closing", () => {
  const server = suiteServer();

  it("waits for outstanding answers at the end of `await using`, across a break", async (t) => {
    const { client, proxy } = await connect(t, server);
    let answered = 0;
    {
      await using scheduler = await client.open(oneMachine);
      proxy.faults.push({ how: "cut", afterBytes: 0 });
      times(3000, () => scheduler.assign(job).then(() => answered++));
    }
    assert.equal(answered, 3000);
  });

  it("closes a client's schedulers, refuses new calls, and may be repeated", async (t) => {
    const { client, scheduler } = await connect(t, server);
    const outstanding = scheduler.assign(job);
    const closed = client[Symbol.asyncDispose]();
    await assert.rejects(scheduler.assign(job), { code: "CANCELLED", message: "the scheduler is closed" });
    await closed;
    assert.equal(scheduler.pending, 0);
    assert.equal((await outstanding).sequence, 1);
    for (const call of [() => client.open(oneMachine), () => client.get("name"), () => client.watch("name").next()]) {
      await assert.rejects(call, { code: "CANCELLED", message: "the client is closed" });
    }
    await Promise.all([client.close(), scheduler.close()]);
  });

  it("stops waiting when its signal aborts", async (t) => {
    const { scheduler, proxy } = await connect(t, server);
    proxy.freeze();
    const outstanding = assert.rejects(scheduler.assign(job), { code: "CANCELLED" });
    await scheduler.close({ signal: AbortSignal.timeout(20) });
    await outstanding;
  });

  for (const order of ["before", "after"]) {
    it(`does not wait for calls that were sent, and aborted ${order} it began`, { timeout: 30_000 }, async (t) => {
      const { scheduler, proxy } = await connect(t, server, { answerTimeoutMs: 3_600_000 });
      const controller = new AbortController();
      const { signal } = controller;
      proxy.freeze();
      const calls = [
        scheduler.assign(job, { signal }),
        scheduler.assignAll([job], { signal }),
        scheduler.feed([job], { signal }).next(),
        scheduler.describe({ signal }),
      ].map((call) => assert.rejects(call, { name: "AbortError" }));
      await nextTurn();
      if (order === "before") controller.abort();
      const closed = scheduler.close();
      controller.abort();
      await Promise.all([closed, ...calls]);
    });
  }

  it("does not wait for a silent server that owes nothing", async (t) => {
    const { scheduler, proxy } = await connect(t, server, { answerTimeoutMs: 3_600_000 });
    proxy.freeze();
    await scheduler.close();
    await assert.rejects(scheduler.describe(), { code: "CANCELLED" });
  });

  it("lets the process exit, and a later one resume from a checkpoint", async (t) => {
    const checkpoint = await runUntilExit(
      server.address,
      `const scheduler = await client.open(spec);
       await scheduler.assign({ duration: 5, grade: 1 });
       await client.create("watched", spec);
       void client.watch("watched").next();
       console.log(Buffer.from(await scheduler.checkpoint()).toString("base64"));
       await client.close();`,
    );
    const { client } = await connect(t, server);
    const resumed = await client.resume(Buffer.from(checkpoint, "base64"));
    assert.deepEqual((await resumed.assign(job)).slices, [{ machine: "only", start: 5, end: 6, load: 6 }]);
  });

  for (const [name, scheme, onConnection] of [
    ["reconnecting", "http", (socket) => socket.destroy()],
    ["connecting to a silent peer", "http", (socket) => socket.resume()],
    ["in a TLS handshake with a silent peer", "https", (socket) => socket.resume()],
  ]) {
    it(`lets the process exit while it is ${name}`, async (t) => {
      const listener = createServer({ allowHalfOpen: true }, (socket) => {
        t.after(() => socket.destroy());
        onConnection(socket.on("error", () => socket.destroy()));
      }).listen(0, "127.0.0.1");
      t.after(() => listener.close());
      await once(listener, "listening");
      const output = await runUntilExit(
        `${scheme}://127.0.0.1:${listener.address().port}`,
        `setTimeout(() => client.close(), 500);
         await client.open(spec).catch((error) => console.log(error.code));`,
      );
      assert.equal(output, "CANCELLED");
    });
  }
});

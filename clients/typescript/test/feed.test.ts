import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { describe, it } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { collect, connect, job, suiteServer } from "./support/kit.js";
import { runUntilExit } from "./support/program.js";

describe("feed", () => {
  const server = suiteServer();

  it("yields a decision without waiting for the next job", async (t) => {
    const { scheduler } = await connect(t, server);
    const source = new PassThrough({ objectMode: true });
    source.write(job);
    const makespans = [];
    for await (const { assignment } of scheduler.feed(source)) {
      makespans.push(assignment.makespan);
      if (makespans.length < 4) source.write({ duration: assignment.makespan, grade: 1 });
      else source.end();
    }
    assert.deepEqual(makespans, [1, 2, 4, 8]);
  });

  it("yields refusals in their place, each with the caller's own object", async (t) => {
    const { scheduler } = await connect(t, server);
    const jobs = [job, { duration: 0.5, grade: 1, note: "mine" }, { duration: Number.MAX_SAFE_INTEGER, grade: 1 }, job];
    const decisions = await collect(scheduler.feed(jobs));
    assert.deepEqual(
      decisions.map(({ assignment, rejection }) => assignment?.sequence ?? rejection.reason),
      [1, "invalid", "overflow", 2],
    );
    decisions.forEach((decision, i) => assert.equal(decision.job, jobs[i]));
  });

  it("reads no further ahead of a slow consumer than maxPending, and closes the source when it leaves", async (t) => {
    const { scheduler } = await connect(t, server, { maxPending: 50 });
    let read = 0;
    let sourceClosed = false;
    function* endless() {
      try {
        for (;;) yield { ...job, id: String(++read) };
      } finally {
        sourceClosed = true;
      }
    }
    const feed = scheduler.feed(endless());
    await feed.next();
    assert.equal((await scheduler.describe()).sequence, 50);
    assert.equal(read, 50);

    await feed.return();
    await nextTurn();
    assert.deepEqual([read, sourceClosed], [50, true]);
    assert.equal((await scheduler.assign(job)).sequence, 51);
  });

  it("lets go of a source that is idle when the consumer leaves", async (t) => {
    const { scheduler } = await connect(t, server);
    const steps = [{ value: job }];
    const source = {
      [Symbol.asyncIterator]: () => source,
      next: async () => steps.shift() ?? new Promise(() => undefined),
      return: t.mock.fn(async () => ({ done: true })),
    };
    const feed = scheduler.feed(source);
    await feed.next();
    await feed.return();
    assert.equal(source.return.mock.callCount(), 1);
  });

  it("yields the earlier decisions before a source's error", async (t) => {
    const { scheduler } = await connect(t, server);
    async function* failing() {
      yield job;
      throw new Error("the source broke");
    }
    const feed = scheduler.feed(failing());
    assert.equal((await feed.next()).value.assignment.sequence, 1);
    await assert.rejects(feed.next(), { message: "the source broke" });
  });

  it("fails while its source is idle, if the scheduler is lost", async (t) => {
    const { scheduler, proxy } = await connect(t, server, { giveUpMs: 0 });
    const next = scheduler.feed(new PassThrough({ objectMode: true })).next();
    proxy.cut();
    await assert.rejects(next, { code: "UNAVAILABLE" });
  });

  it("runs a million jobs in a small heap", async () => {
    const program = `
      function* jobs() { for (let i = 0; i < 1_000_000; i++) yield { duration: 1, grade: 1 }; }
      let last;
      for await (last of (await client.open(spec)).feed(jobs()));
      console.log(String(last.assignment.sequence));
      await client.close();`;
    assert.equal(await runUntilExit(server.address, program, "--max-old-space-size=64"), "1000000");
  });

  it("takes an empty source, as assignAll takes an empty list", async (t) => {
    const { scheduler } = await connect(t, server);
    assert.deepEqual(await collect(scheduler.feed([])), []);
    assert.deepEqual(await scheduler.assignAll([]), []);
  });
});

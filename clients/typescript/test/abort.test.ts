import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { PassThrough } from "node:stream";
import { describe, it } from "node:test";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { collect, connect, job, oneMachine, suiteServer, times } from "./support/kit.js";

const reason = new Error("no longer wanted");
const isReason = (error) => error === reason;

/** Every call that takes a signal. */
const callsWith = (client, scheduler, signal) => [
  scheduler.assign(job, { signal }),
  scheduler.assignAll([job, job], { signal }),
  scheduler.feed([job], { signal }).next(),
  scheduler.feed(new PassThrough({ objectMode: true }), { signal }).next(),
  scheduler.pause("only", { signal }),
  scheduler.resume("only", { signal }),
  scheduler.reportFinished({ machine: "only", load: 0 }, 5, { signal }),
  scheduler.describe({ signal }),
  scheduler.checkpoint({ signal }),
  scheduler.ready({ signal }),
  client.open(oneMachine, { signal }),
  client.resume(new Uint8Array(1), { signal }),
  client.openShared("name", { signal }),
  client.create("name", oneMachine, { signal }),
  client.get("name", { signal }),
  client.list({ signal }).next(),
  client.delete("name", { signal }),
  client.watch("name", { signal }).next(),
];

describe("AbortSignal", () => {
  const server = suiteServer();

  it("stops every call before it starts", async (t) => {
    const { client, scheduler } = await connect(t, server);
    const calls = callsWith(client, scheduler, AbortSignal.abort(reason));
    await Promise.all(calls.map((call) => assert.rejects(call, isReason)));
    assert.equal((await scheduler.describe()).sequence, 0);
  });

  it("frees every call that waits on a silent server", async (t) => {
    const { client, scheduler, proxy } = await connect(t, server, { maxPending: 2 });
    const controller = new AbortController();
    proxy.freeze();
    const calls = callsWith(client, scheduler, controller.signal);
    await nextTurn();
    controller.abort(reason);
    await Promise.all(calls.map((call) => assert.rejects(call, isReason)));
  });

  it("withdraws jobs that have not been sent, and no others", async (t) => {
    const { scheduler } = await connect(t, server);
    const controller = new AbortController();
    const { signal } = controller;
    const withdrawn = [scheduler.assign(job, { signal }), scheduler.assignAll([job, job], { signal })];
    const kept = scheduler.assign(job);
    controller.abort(reason);
    await Promise.all(withdrawn.map((call) => assert.rejects(call, isReason)));
    assert.equal((await kept).sequence, 1);
    assert.equal(scheduler.pending, 0);
  });

  it("leaves a job that was sent in place, and the stream whole", async (t) => {
    const { scheduler, proxy } = await connect(t, server);
    const controller = new AbortController();
    proxy.freeze();
    const sent = scheduler.assign(job, { signal: controller.signal });
    await nextTurn();
    controller.abort(reason);
    await assert.rejects(sent, isReason);
    proxy.thaw();
    assert.equal((await scheduler.assign(job)).sequence, 2);
  });

  it("lets go of withdrawn jobs during an outage", async (t) => {
    const { scheduler, proxy } = await connect(t, server);
    const attempts = async (count) => {
      for (const target = proxy.connections + count; proxy.connections < target;) await sleep(10);
    };
    const withdraw = async () => {
      const controller = new AbortController();
      const unwanted = { ...job };
      const call = scheduler.assignAll([unwanted], { signal: controller.signal });
      controller.abort(reason);
      await assert.rejects(call, isReason);
      return new WeakRef(unwanted);
    };
    proxy.refusing = true;
    proxy.cut();
    await attempts(1);
    const withdrawn = await withdraw();
    const kept = scheduler.assign(job);
    await attempts(3);

    setFlagsFromString("--expose-gc");
    runInNewContext("gc")();
    const held = withdrawn.deref();
    proxy.refusing = false;
    assert.equal((await kept).sequence, 1);
    assert.equal(held, undefined);
  });

  it("puts one listener on a signal that many calls share, and takes it off", async (t) => {
    const { client, scheduler } = await connect(t, server);
    const { signal } = new AbortController();
    const calls = [
      ...times(1000, () => scheduler.assign(job, { signal })),
      scheduler.assignAll([job], { signal }),
      collect(scheduler.feed([job], { signal })),
      client.open(oneMachine, { signal }),
      collect(client.list({ signal })),
    ];
    assert.equal(getEventListeners(signal, "abort").length, 1);
    await Promise.all(calls);
    assert.equal(getEventListeners(signal, "abort").length, 0);
  });
});

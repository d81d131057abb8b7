// Feeds lines of "ID DURATION GRADE" to a shared scheduler, and prints each assignment.
import { argv, stdin, stdout } from "node:process";
import { createInterface } from "node:readline";
import { GosClient } from "gosrpc";

async function* jobs() {
  for await (const line of createInterface({ input: stdin })) {
    const [id, duration, grade] = line.split(" ");
    yield { id, duration: Number(duration), grade: Number(grade) };
  }
}

const [address, name] = argv.slice(2);
const client = new GosClient(address);
const scheduler = await client.openShared(name);
for await (const { assignment } of scheduler.feed(jobs())) {
  const [{ machine, start, end }] = assignment.slices;
  stdout.write(`${assignment.jobId} ${assignment.sequence} ${machine} ${start} ${end}\n`);
}
await client.close();

// Runs inside the emulated machine, and carries out each check that the input names.
import { nextLine } from './host.mjs';
import { JOBS } from './jobs.mjs';

let current;
console.log('READY');
for (let name; (name = await nextLine());) {
  const job = JOBS.find(({ checks }) => checks.has(name));
  try {
    if (job !== current?.job) {
      await current?.bench.close();
      current = undefined;
      current = { job, bench: await job.setUp() };
    }
    await job.checks.get(name)();
    console.log(`PASSED ${name}`);
  } catch (error) {
    console.log(String(error.stack).slice(0, 6000), error.cause ?? '', current?.bench.up?.describe());
    console.log(`FAILED ${name}`);
  }
  await current?.bench.sweep();
}
await current?.bench.close();

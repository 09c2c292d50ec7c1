// Runs inside the emulated machine, and carries out each check that the input names.
import { Bench } from './bench.mjs';
import { nextLine } from './host.mjs';
import { JOBS } from './jobs.mjs';

async function closeBenches() {
  for (const bench of Bench.open) await bench.close();
}

let current;
console.log('READY');
for (let name; (name = await nextLine());) {
  const job = JOBS.find(({ checks }) => checks.has(name));
  try {
    if (job !== current) {
      current = undefined;
      await closeBenches();
      await job.setUp();
      current = job;
    }
    await job.checks.get(name)();
    console.log(`PASSED ${name}`);
  } catch (error) {
    console.log(String(error.stack).slice(0, 8000), error.cause ?? '');
    for (const { up } of Bench.open) console.log(up?.describe() ?? '');
    console.log(`FAILED ${name}`);
  }
  for (const bench of Bench.open) await bench.sweep();
}
await closeBenches();
process.exit();

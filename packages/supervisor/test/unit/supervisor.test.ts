// The order of starts and the restart policy, with processes and a clock that the test moves.
import { setImmediate as settle } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { setLogLevel } from '@pipeloom/context';
import { SERVICE_NAMES, type ServiceName } from '../../src/services.js';
import { type Host, type ServiceRun, Supervisor } from '../../src/supervisor.js';

setLogLevel('E');

class FakeRun implements ServiceRun {
  released = false;
  end!: (how: string) => void;
  serve!: () => void;
  readonly ended = new Promise<string>((resolve) => (this.end = resolve));
  readonly ready = new Promise<boolean>((resolve) => {
    this.serve = () => resolve(true);
    void this.ended.then(() => resolve(false));
  });
  onStop = () => {};

  release() {
    this.released = true;
  }

  async stop() {
    this.onStop();
    this.end('exited with code 0');
  }
}

class FakeHost implements Host {
  time = 0;
  /** While set, a pause lasts until it is cut short. */
  frozen = false;
  readonly pauses: number[] = [];
  readonly launched: ServiceName[] = [];
  readonly stopped: ServiceName[] = [];
  readonly runs = {} as Record<ServiceName, FakeRun>;
  readonly supervisor = new Supervisor(this);
  failure: unknown;

  constructor() {
    this.supervisor.failed.catch((error: unknown) => (this.failure = error));
    this.supervisor.ready.catch(() => undefined);
  }

  launch(name: ServiceName) {
    this.launched.push(name);
    const onStop = () => void this.stopped.push(name);
    return (this.runs[name] = Object.assign(new FakeRun(), { onStop }));
  }

  now() {
    return this.time;
  }

  async pause(ms: number, signal: AbortSignal) {
    this.pauses.push(ms);
    if (this.frozen) await new Promise((resolve) => signal.addEventListener('abort', resolve));
    this.time += ms;
    return !signal.aborted;
  }

  get released() {
    return SERVICE_NAMES.filter((name) => this.runs[name].released);
  }

  async serve(...names: ServiceName[]) {
    for (const name of names) this.runs[name].serve();
    await settle();
    return this;
  }

  async kill(name: ServiceName, afterMs = 0) {
    this.time += afterMs;
    this.runs[name].end('was killed by SIGKILL');
    await settle();
  }
}

const started = () => new FakeHost().serve(...SERVICE_NAMES);

test('all load at once, and each goes on when those before it are ready', async () => {
  const host = new FakeHost();
  let ready = false;
  void host.supervisor.ready.then(() => (ready = true));
  expect(host.launched).toEqual(['daemon', 'session-manager', 'pulse-server']);
  for (const [index, name] of SERVICE_NAMES.entries()) {
    expect([ready, host.released]).toEqual([false, SERVICE_NAMES.slice(0, index + 1)]);
    await host.serve(name);
  }
  expect(ready).toBe(true);
});

test('a death before all are ready fails the start, and is not made up for', async () => {
  const host = await new FakeHost().serve('daemon');
  await host.kill('daemon');
  await expect(host.supervisor.ready).rejects.toMatchObject({
    code: 'ECHILD',
    message: 'cannot start: the daemon was killed by SIGKILL',
  });
  expect(host.launched).toHaveLength(3);
});

test('the pauses grow, and the eighth death in a row is the last', async () => {
  const host = await started();
  for (let death = 1; death < 8; death++) {
    await host.kill('pulse-server', 2999);
    await host.serve('pulse-server');
  }
  expect([host.pauses, host.failure]).toEqual([[0, 50, 100, 200, 400, 800, 1600], undefined]);
  await host.kill('pulse-server');
  expect(host.failure).toMatchObject({
    code: 'ECHILD',
    message: 'giving up: the pulse-server died 8 times in a row, and last was killed by SIGKILL',
  });
  expect(host.launched.slice(3)).toEqual(Array(7).fill('pulse-server'));
});

test('three seconds of service start the row afresh, but not three seconds of starting', async () => {
  const host = await started();
  await host.kill('daemon');
  await host.kill('daemon', 60_000);
  host.time += 60_000;
  await host.serve('daemon');
  await host.kill('daemon');
  await host.serve('daemon');
  await host.kill('daemon', 3000);
  await host.kill('daemon');
  expect(host.pauses).toEqual([0, 50, 100, 0, 50]);
});

test('each service has a row of its own, and waits for a daemon that is starting', async () => {
  const host = await started();
  await host.kill('daemon');
  await host.kill('session-manager');
  expect([host.pauses, host.runs['session-manager'].released]).toEqual([[0, 0], false]);
  await host.serve('daemon');
  expect(host.runs['session-manager'].released).toBe(true);
});

test('a stop takes the daemon last, and restarts nothing, not even after a pause that had begun', async () => {
  const host = await started();
  host.frozen = true;
  await host.kill('session-manager');
  await host.supervisor.stop();
  await settle();
  expect(host.stopped).toEqual(['pulse-server', 'session-manager', 'daemon']);
  expect([host.launched.length, host.pauses, host.failure]).toEqual([3, [0], undefined]);
});

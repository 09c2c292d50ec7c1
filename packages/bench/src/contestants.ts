// The three servers, each started with one null sink named `out` of floats at 48 kHz.
import { childrenOf, debian, Sandbox, startPulseAudio, startStack, startUp, until } from '@pipeloom/testkit';

export const CONTESTANTS = ['pipeloom', 'PipeWire', 'PulseAudio'] as const;
export type Contestant = (typeof CONTESTANTS)[number];

export interface Running {
  readonly name: Contestant;
  readonly box: Sandbox;
  /** Every process of the server, the supervisor included. */
  readonly pids: readonly number[];
  readonly daemonPid: number;
  /** From the start until the sink could be used. */
  readonly startSeconds: number;
}

const SINK = `context.objects = [ { factory = adapter, args = { factory.name = support.null-audio-sink, node.name = out,
  media.class = Audio/Sink, audio.position = [ FL FR ], audio.rate = 48000 } } ]`;

export async function withContestant<Result>(
  name: Contestant,
  body: (server: Running) => Promise<Result>,
): Promise<Result> {
  const box = new Sandbox();
  box.dropIn('pipewire.conf', SINK);
  try {
    const begin = performance.now();
    const pids = await start(box, name);
    await until(
      'the sink',
      async () => (await box.run(debian('pactl'), ['get-default-sink'])).stdout === 'out\n',
    );
    return await body({
      name,
      box,
      pids,
      daemonPid: pids[0] ?? 0,
      startSeconds: (performance.now() - begin) / 1000,
    });
  } finally {
    await box.close();
  }
}

/** Resolves with the process ids, the daemon's first. */
async function start(box: Sandbox, name: Contestant): Promise<number[]> {
  if (name === 'PulseAudio')
    return [(await startPulseAudio(box, ['module-null-sink sink_name=out format=float32le rate=48000'])).pid];
  if (name === 'PipeWire') {
    const { daemon, sessionManager, pulseServer } = await startStack(box, 'debian');
    return [daemon, sessionManager, pulseServer].flatMap((child) => child?.pid ?? []);
  }
  const { pid } = await startUp(box);
  const services = childrenOf(pid);
  return [...new Set([services.get('daemon') ?? 0, ...services.values(), pid])];
}

// A sink or a source that stands for one on a Pulse server.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { logger, userFolder } from '@pipeloom/context';
import { Direction, type NodeRunState } from '@pipeloom/graph';
import { COOKIE_BYTES, MAX_BLOCK_BYTES } from '@pipeloom/pulse-protocol';
import { type Dict, dictOf, zeroLatency } from '@pipeloom/spa';
import { messageOf, resultOf, SystemError } from '@pipeloom/sys-native';
import { wireFormatOf } from '../../arguments/formats.js';
import type { ModuleInstance } from '../../instance/instance.js';
import { TunnelEnd } from '../../tunnels/tunnel-end.js';
import { PulseRemote } from './pulse-remote.js';

const log = logger('mod.pulse-tunnel');

interface TunnelOptions {
  readonly mode: 'sink' | 'source';
  readonly server: string;
  /** On that server. */
  readonly device: string | undefined;
  readonly latencyMs: number;
  readonly cookiePath: string | undefined;
  /** With 0, the module ends when the tunnel is down. */
  readonly retryMs: number;
  readonly common: Dict;
  readonly stream: Dict;
}

interface TunnelPlan extends TunnelOptions {
  readonly props: Dict;
}

export function planPulseTunnel(options: TunnelOptions): TunnelPlan {
  const { mode, server, latencyMs } = options;
  const usual = {
    'node.name': `tunnel-${mode}.${server}`,
    'media.class': mode === 'sink' ? 'Audio/Sink' : 'Audio/Source',
    'node.network': true,
    'node.max-latency': `${Math.ceil(latencyMs * 12)}/48000`,
  };
  const props = dictOf(usual, options.common, options.stream);
  wireFormatOf(props);
  readCookie(options.cookiePath);
  return { ...options, props };
}

export async function startPulseTunnel(module: ModuleInstance, plan: TunnelPlan): Promise<void> {
  const { server, device, retryMs, props } = plan;
  const { guard } = module;
  const [isSink, seconds] = [plan.mode === 'sink', plan.latencyMs / 1000];
  const cookie = readCookie(plan.cookiePath);
  const end = new TunnelEnd(
    module,
    isSink ? Direction.Input : Direction.Output,
    props,
    Math.max(0.5, 3 * seconds),
  );
  end.node.setOwnLatency({ ...zeroLatency(end.node.direction), minNs: seconds * 1e9, maxNs: seconds * 1e9 });
  const { format, ring } = end;
  const stream = { format, device, bytes: end.bytesIn(seconds), frameSize: ring.frameSize };

  let remote: PulseRemote | undefined;
  let isRetrying = false;
  const retry = (error: unknown): void => {
    if (module.isClosed) return;
    const failure = SystemError.fromResult(
      resultOf(error),
      `the tunnel to ${server} is down: ${messageOf(error)}`,
    );
    if (retryMs === 0) return guard.fail(failure);
    log[isRetrying ? 'info' : 'warn'](`${failure.message}; trying again every ${retryMs} ms`);
    isRetrying = true;
    guard.after(retryMs, () => open().catch(retry));
  };
  const open = async (): Promise<void> => {
    const opened = (remote = await PulseRemote.connect(server, guard));
    if (module.isClosed) return opened.close();
    const flow = isSink ? sendTo(module, opened, end) : receiveFrom(module, opened, end, stream.bytes);
    try {
      await opened.open({ ...stream, direction: isSink ? 'playback' : 'record' }, cookie);
    } catch (error) {
      opened.close();
      throw error;
    }
    opened.on('lost', flow());
    opened.on('lost', guard.wrap(retry));
    isRetrying = false;
  };
  module.own({ close: () => remote?.close() });
  await open().catch(retry);
}

/** Starts the flow, and returns what stops it. */
type Flow = () => () => void;

function sendTo(module: ModuleInstance, remote: PulseRemote, end: TunnelEnd): Flow {
  const { ring, node } = end;
  let credit = 0;
  const send = (): void => {
    for (let length; (length = Math.min(credit, ring.filled, MAX_BLOCK_BYTES)) >= ring.frameSize;) {
      length -= length % ring.frameSize;
      remote.write(ring, length);
      credit -= length;
    }
  };
  remote.listen({
    request: (bytes) => (credit += bytes),
    underflow: module.guard.wrap(() => end.drift.restart()),
  });
  return () => {
    ring.readPosition = ring.writePosition;
    remote.on('request', module.guard.wrap(send));
    const stops = [
      module.follow(node.ringEvents, {
        process() {
          send();
          end.followDrift(-credit);
        },
      }),
      module.follow(node.hooks, { state: (state) => state === 'paused' && remote.trigger() }),
    ];
    return () => stops.forEach((stop) => stop());
  };
}

function receiveFrom(module: ModuleInstance, remote: PulseRemote, end: TunnelEnd, bytes: number): Flow {
  const { ring, node } = end;
  const follow = (state: NodeRunState): void => {
    remote.corkRecording(state !== 'running');
    if (state !== 'running') module.guard.run(() => node.flush());
  };
  return () => {
    // What is dropped must be whole frames, however the pieces are cut.
    let toSkip = 0;
    ring.writePosition -= ring.writePosition % ring.frameSize;
    const take = (piece: Uint8Array): void => {
      const skipped = Math.min(toSkip, piece.length);
      const lost = piece.length - skipped - ring.write(piece.subarray(skipped));
      toSkip += ((ring.frameSize - (lost % ring.frameSize)) % ring.frameSize) - skipped;
    };
    remote.on('audio', module.guard.wrap(take));
    node.setPrebuffer((bytes * 3) / 4);
    follow(node.state);
    const stops = [
      module.follow(node.hooks, { state: follow }),
      module.follow(node.ringEvents, { process: () => end.followDrift() }),
    ];
    return () => stops.forEach((stop) => stop());
  };
}

function readCookie(path: string | undefined): Uint8Array {
  const usual =
    process.env.PULSE_COOKIE ??
    join(userFolder(process.env, 'XDG_CONFIG_HOME', '.config') ?? '/', 'pulse/cookie');
  const cookie =
    path !== undefined || existsSync(usual) ? readFileSync(path ?? usual) : new Uint8Array(COOKIE_BYTES);
  if (cookie.length !== COOKIE_BYTES)
    throw new SystemError('EINVAL', `the cookie ${path ?? usual} must have ${COOKIE_BYTES} bytes`);
  return cookie;
}

// libpipewire-module-pulse-tunnel: a sink or a source that stands for one on a Pulse server.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { logger, userFolder } from '@pipeloom/context';
import { Direction, type NodeRunState } from '@pipeloom/graph';
import { COOKIE_BYTES, MAX_BLOCK_BYTES } from '@pipeloom/pulse-protocol';
import { dictOf, jsonMember, type JsonObject, zeroLatency } from '@pipeloom/spa';
import { messageOf, resultOf, SystemError } from '@pipeloom/sys-native';
import { choiceArgument, commonProps, invalid, numberArgument, propsArgument } from '../arguments.js';
import type { GraphModule } from '../graph-module.js';
import { PulseRemote } from './pulse-remote.js';
import { TunnelEnd } from './tunnel-end.js';

const log = logger('mod.pulse-tunnel');

export async function startPulseTunnel(module: GraphModule, args: JsonObject): Promise<void> {
  const isSink = choiceArgument(args, 'tunnel.mode', ['sink', 'source']) === 'sink';
  const server = jsonMember(args, 'pulse.server.address')?.text;
  if (!server) throw invalid(args, 'pulse.server.address is missing');
  const seconds = numberArgument(args, 'pulse.latency', 200, 10, 10_000) / 1000;
  const retryMs = numberArgument(args, 'reconnect.interval.ms', 0, 0, 2 ** 31 - 1);
  const cookie = readCookie(jsonMember(args, 'pulse.cookie')?.text);
  const usual = {
    'node.name': `tunnel-${isSink ? 'sink' : 'source'}.${server}`,
    'media.class': isSink ? 'Audio/Sink' : 'Audio/Source',
    'node.network': true,
    'node.max-latency': `${Math.ceil(seconds * 12_000)}/48000`,
  };
  const props = dictOf(
    usual,
    commonProps(args),
    { 'target.object': null },
    propsArgument(args, 'stream.props'),
  );
  const end = new TunnelEnd(
    module,
    isSink ? Direction.Input : Direction.Output,
    props,
    Math.max(0.5, 3 * seconds),
  );
  end.node.setOwnLatency({ ...zeroLatency(end.node.direction), minNs: seconds * 1e9, maxNs: seconds * 1e9 });
  const { format, ring } = end;
  const device = jsonMember(args, 'target.object')?.text;
  const stream = { format, device, bytes: end.bytesIn(seconds), frameSize: ring.frameSize };

  let remote: PulseRemote | undefined;
  let timer: NodeJS.Timeout | undefined;
  const retry = (error: unknown): void => {
    if (module.isClosed) return;
    const failure = SystemError.fromResult(
      resultOf(error),
      `the tunnel to ${server} is down: ${messageOf(error)}`,
    );
    if (retryMs === 0) return module.fail(failure);
    log[timer ? 'info' : 'warn'](`${failure.message}; trying again every ${retryMs} ms`);
    timer = setTimeout(() => void open().catch(retry), retryMs);
  };
  const open = async (): Promise<void> => {
    const opened = (remote = await PulseRemote.connect(server));
    if (module.isClosed) return opened.close();
    const flow = isSink ? sendTo(opened, end) : receiveFrom(opened, end, stream.bytes);
    try {
      await opened.open({ ...stream, direction: isSink ? 'playback' : 'record' }, cookie);
    } catch (error) {
      opened.close();
      throw error;
    }
    opened.on('lost', flow());
    opened.on('lost', retry);
    timer = undefined;
  };
  module.own({
    close() {
      clearTimeout(timer);
      remote?.close();
    },
  });
  await open().catch(retry);
}

/** Starts the flow, and returns what stops it. */
type Flow = () => () => void;

function sendTo(remote: PulseRemote, end: TunnelEnd): Flow {
  const { ring, node } = end;
  let credit = 0;
  const send = (): void => {
    for (let length; (length = Math.min(credit, ring.filled, MAX_BLOCK_BYTES)) >= ring.frameSize;) {
      length -= length % ring.frameSize;
      remote.write(ring, length);
      credit -= length;
    }
  };
  remote.listen({ request: (bytes) => (credit += bytes), underflow: () => end.drift.restart() });
  return () => {
    ring.readPosition = ring.writePosition;
    remote.on('request', send);
    const stops = [
      node.ringEvents.on('process', () => {
        send();
        end.followDrift(-credit);
      }),
      node.hooks.on('state', (state) => state === 'paused' && remote.trigger()),
    ];
    return () => stops.forEach((stop) => stop());
  };
}

function receiveFrom(remote: PulseRemote, end: TunnelEnd, bytes: number): Flow {
  const { ring, node } = end;
  const follow = (state: NodeRunState): void => {
    remote.corkRecording(state !== 'running');
    if (state !== 'running') void node.flush();
  };
  return () => {
    // What is dropped must be whole frames, however the pieces are cut.
    let toSkip = 0;
    ring.writePosition -= ring.writePosition % ring.frameSize;
    remote.on('audio', (piece) => {
      const skipped = Math.min(toSkip, piece.length);
      const lost = piece.length - skipped - ring.write(piece.subarray(skipped));
      toSkip += ((ring.frameSize - (lost % ring.frameSize)) % ring.frameSize) - skipped;
    });
    node.setPrebuffer((bytes * 3) / 4);
    follow(node.state);
    const stops = [node.hooks.on('state', follow), node.ringEvents.on('process', () => end.followDrift())];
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

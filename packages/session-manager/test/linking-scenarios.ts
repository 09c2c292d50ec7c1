// What a session manager must do with streams. Each scenario starts with no sink and no stream of its own.
import { expect } from '@jest/globals';
import { stereo, type Studio } from './studio.js';

/** Two sinks, of which `a` is the default. */
async function twoSinks(studio: Studio): Promise<void> {
  await studio.sink('a', { 'priority.session': 1000 });
  await studio.sink('b', { 'priority.session': 900 });
  await studio.expectDefault('a');
}

/** A filter: what is played to the sink NAME comes out of the stream NAME-out. */
async function filter(studio: Studio, name: string, target?: string): Promise<void> {
  const sink = { 'node.name': name, 'media.class': 'Audio/Sink' };
  const stream = { 'node.name': `${name}-out`, 'target.object': target };
  studio.spawn('pw-loopback', ['-m', '[ FL FR ]', '-i', JSON.stringify(sink), '-o', JSON.stringify(stream)]);
  await studio.node(`${name}-out`);
}

const SURROUND = ['FL', 'FR', 'FC', 'LFE', 'RL', 'RR'];

/** Streams have different names from one scenario to the next where their targets are saved. */
export const SCENARIOS: Record<string, (studio: Studio) => Promise<void>> = {
  async 'a player goes to the sink of the highest priority, and follows the default'(studio) {
    await twoSinks(studio);
    await studio.play('p');
    await studio.expectLinks(stereo('p', 'a'));
    await studio.setDefault('b');
    await studio.expectLinks(stereo('p', 'b'));
    await studio.remove('b');
    await studio.expectLinks(stereo('p', 'a'));
  },

  async 'the default is the configured choice, then an earlier choice, then by priority'(studio) {
    await twoSinks(studio);
    await studio.sink('c', { 'priority.session': 900 });
    await studio.sink('d', { 'priority.session': 900 });
    await studio.setDefault('c');
    await studio.setDefault('d');
    await studio.remove('d');
    await studio.expectDefault('c');
    await studio.remove('c');
    await studio.expectDefault('a');
    await studio.sink('e', { 'priority.session': 800 });
    await studio.remove('a');
    await studio.expectDefault('b');
    await studio.sink('d');
    await studio.expectDefault('d');
  },

  async 'target.object is a name or a serial, and node.target an id'(studio) {
    await twoSinks(studio);
    const { id, serial } = await studio.node('b');
    await studio.play('name', { 'target.object': 'b' });
    await studio.play('serial', { 'target.object': serial });
    await studio.play('id', { 'node.target': id });
    await studio.expectLinks(stereo('name', 'b'), stereo('serial', 'b'), stereo('id', 'b'));
  },

  async 'a stream falls back until its target comes, and when it leaves'(studio) {
    await studio.sink('a', { 'priority.session': 1000 });
    await studio.play('p', { 'target.object': 'b' });
    await studio.expectLinks(stereo('p', 'a'));
    await studio.sink('b');
    await studio.expectLinks(stereo('p', 'b'));
    await studio.remove('b');
    await studio.expectLinks(stereo('p', 'a'));
  },

  async 'a stream that names the default follows it, and one that names another stays'(studio) {
    await twoSinks(studio);
    await studio.sink('c');
    await studio.play('on-default', { 'target.object': 'a' });
    await studio.play('elsewhere', { 'target.object': 'b' });
    await studio.expectLinks(stereo('on-default', 'a'), stereo('elsewhere', 'b'));
    await studio.setDefault('c');
    await studio.expectLinks(stereo('on-default', 'c'), stereo('elsewhere', 'b'));
  },

  async 'metadata moves a stream, also against its own target, unless it has node.dont-move'(studio) {
    await twoSinks(studio);
    await studio.sink('c');
    await studio.play('movable', { 'target.object': 'b' });
    await studio.play('fixed', { 'target.object': 'b', 'node.dont-move': true });
    await studio.expectLinks(stereo('movable', 'b'), stereo('fixed', 'b'));
    for (const stream of ['movable', 'fixed']) await studio.move(stream, 'c');
    await studio.expectLinks(stereo('movable', 'c'), stereo('fixed', 'b'));
    await studio.move('movable', null);
    await studio.expectLinks(stereo('movable', 'a'), stereo('fixed', 'b'));
  },

  async 'the next stream of an application goes where the last was moved'(studio) {
    await twoSinks(studio);
    const first = await studio.play('remembered', {}, ['--media-role', 'Game']);
    // WirePlumber obeys a move that comes before it has taken the stream in, but does not save it.
    await studio.expectLinks(stereo('remembered', 'a'));
    await studio.move('remembered', 'b');
    await studio.expectLinks(stereo('remembered', 'b'));
    await studio.stop(first, 'remembered');
    await studio.play('remembered', {}, ['--media-role', 'Game']);
    await studio.expectLinks(stereo('remembered', 'b'));
  },

  async 'node.dont-fallback ends a stream without its target, and with node.linger it waits'(studio) {
    await twoSinks(studio);
    const strict = { 'target.object': 'b', 'node.dont-fallback': true };
    const ended = await studio.play('ended', strict);
    await studio.play('waiting', { ...strict, 'node.linger': true });
    await studio.expectLinks(stereo('ended', 'b'), stereo('waiting', 'b'));
    await studio.remove('b');
    expect((await ended.exit()).code).not.toBe(0);
    await studio.expectLinks();
    await studio.sink('b');
    await studio.expectLinks(stereo('waiting', 'b'));
  },

  async 'without node.autoconnect a stream gets its ports and no links'(studio) {
    await twoSinks(studio);
    await studio.play('p', {}, ['--target', '0']);
    const { id } = await studio.node('p');
    await studio.until('its ports', () => studio.view.portsOf(id).length === 2);
    await studio.expectLinks();
  },

  async 'a recorder gets the default source, or with stream.capture.sink a monitor'(studio) {
    await twoSinks(studio);
    await studio.source('mic', { 'priority.session': 2000 });
    await studio.record('plain');
    await studio.record('monitor', { 'stream.capture.sink': true });
    await studio.record('named', { 'stream.capture.sink': true, 'target.object': 'b' });
    await studio.record('serial', { 'target.object': (await studio.node('b')).serial });
    await studio.record('no-flag', { 'target.object': 'b' });
    const monitors = [stereo('a', 'monitor'), stereo('b', 'named'), stereo('b', 'serial')];
    await studio.expectLinks(stereo('mic', 'plain'), stereo('mic', 'no-flag'), ...monitors);
    await studio.remove('mic');
    await studio.expectLinks(stereo('a', 'plain'), stereo('a', 'no-flag'), ...monitors);
  },

  async "a recorder captures one application's stream"(studio) {
    await twoSinks(studio);
    await studio.play('other');
    await studio.play('app');
    await studio.expectLinks(stereo('other', 'a'), stereo('app', 'a'));
    await studio.record('r', { 'target.object': 'app' });
    await studio.expectLinks(stereo('other', 'a'), stereo('app', 'a'), stereo('app', 'r'));
  },

  async 'a stream takes the channels of its sink, unless it has stream.dont-remix'(studio) {
    await studio.sink('surround', { 'audio.position': SURROUND.join(), 'priority.session': 1000 });
    await studio.sink('mono', { 'audio.position': 'MONO', 'priority.session': 900 });
    await studio.play('remixed');
    await studio.play('kept', { 'stream.dont-remix': true });
    await studio.play('sides', { 'stream.dont-remix': true }, ['--channels', '2', '--channel-map', 'SL,SR']);
    const others = [...stereo('kept', 'surround'), 'sides.SL>surround.RL', 'sides.SR>surround.RR'];
    await studio.expectLinks(
      others,
      SURROUND.map((channel) => `remixed.${channel}>surround.${channel}`),
    );
    await studio.remove('surround');
    await studio.expectLinks('remixed.MONO>mono.MONO', 'kept.FL>mono.MONO', 'sides.SL>mono.MONO');
  },

  async 'a sink with numbered channels gets stereo on its first two'(studio) {
    await studio.sink('pro', { 'audio.position': 'AUX0,AUX1,AUX2,AUX3' });
    await studio.play('p', {}, ['--channels', '1']);
    await studio.expectLinks('p.FL>pro.AUX0', 'p.FR>pro.AUX1');
  },

  async 'a role goes to the device that is meant for it'(studio) {
    await twoSinks(studio);
    await studio.sink('headset', { 'device.intended-roles': '[ "Communication" ]' });
    await studio.play('call', {}, ['--media-role', 'Communication']);
    await studio.play('music');
    await studio.expectLinks(stereo('call', 'headset'), stereo('music', 'a'));
  },

  async 'filters are not linked to themselves or in a ring'(studio) {
    await twoSinks(studio);
    await filter(studio, 'first');
    await studio.setDefault('first');
    await studio.play('p');
    await studio.expectLinks(stereo('p', 'first'), stereo('first-out', 'a'));
    await filter(studio, 'second', 'first');
    await studio.expectLinks(stereo('p', 'first'), stereo('first-out', 'a'), stereo('second-out', 'first'));
    await studio.setDefault('second');
    await studio.expectLinks(stereo('p', 'second'), stereo('first-out', 'a'), stereo('second-out', 'first'));
  },

  async 'a link that the user removes stays away'(studio) {
    await twoSinks(studio);
    await studio.play('p');
    await studio.expectLinks(stereo('p', 'a'));
    await studio.spawn('pw-link', ['-d', 'p:output_FR', 'a:playback_FR']).success();
    await studio.sink('c');
    await studio.expectLinks('p.FL>a.FL');
  },

  async 'a video stream goes to the video source'(studio) {
    const props = (list: string): string => `stream-properties=props,${list}`;
    const source = props('node.name=camera,media.class=Video/Source');
    const frames = 'video/x-raw,format=RGB,width=32,height=32,framerate=5/1';
    studio.spawn('gst-launch-1.0', [
      'videotestsrc',
      'is-live=true',
      '!',
      frames,
      '!',
      'pipewiresink',
      'mode=provide',
      source,
    ]);
    await studio.expectDefault('camera', 'video.source');
    const viewer = props('node.name=viewer,media.type=Video');
    studio.spawn('gst-launch-1.0', ['pipewiresrc', viewer, '!', frames, '!', 'fakesink']);
    await studio.expectLinks('camera>viewer');
  },

  async 'a MIDI player goes to the recorder that it names'(studio) {
    // One track, whose only note starts after a quarter of an hour.
    const song = Buffer.from('4d546864000000060000000100014d54726b000000098e08903c4000ff2f00', 'hex');
    studio.cat('keys-in', {}, ['--record', '--midi', '--target', '0', studio.box.path('take.mid')]);
    const { id } = await studio.node('keys-in');
    await studio.until('its port', () => studio.view.portsOf(id).length > 0);
    studio.cat('keys', { 'target.object': 'keys-in' }, [
      '--playback',
      '--midi',
      studio.box.write('song.mid', song),
    ]);
    await studio.expectLinks('keys>keys-in');
  },
};

/** Where WirePlumber 0.5.8 does something else than its manual says. docs/rules.md lists these. */
export const STRICTER_SCENARIOS: typeof SCENARIOS = {
  async 'a stream falls back while its target is away, and returns'(studio) {
    await studio.sink('a', { 'priority.session': 1000 });
    await studio.play('p', { 'target.object': 'b' });
    await studio.expectLinks(stereo('p', 'a'));
    await studio.sink('b');
    await studio.expectLinks(stereo('p', 'b'));
    await studio.remove('b');
    await studio.expectLinks(stereo('p', 'a'));
    await studio.sink('b');
    await studio.expectLinks(stereo('p', 'b'));
  },

  async 'node.dont-reconnect ties a stream to its first target'(studio) {
    await twoSinks(studio);
    await studio.play('p', { 'node.dont-reconnect': true });
    await studio.expectLinks(stereo('p', 'a'));
    await studio.setDefault('b');
    await studio.expectLinks(stereo('p', 'a'));
    await studio.remove('a');
    await studio.expectLinks();
    expect(studio.find('p')).toBeDefined();
  },

  async 'node.exclusive keeps others off a sink, and does not take one that is in use'(studio) {
    await twoSinks(studio);
    const owner = await studio.play('owner', { 'node.exclusive': true });
    await studio.play('shared', { 'target.object': 'b' });
    await studio.expectLinks(stereo('owner', 'a'), stereo('shared', 'b'));
    await studio.play('late', { 'node.linger': true });
    await studio.play('greedy', { 'target.object': 'b', 'node.exclusive': true, 'node.linger': true });
    await studio.expectLinks(stereo('owner', 'a'), stereo('shared', 'b'));
    await studio.stop(owner, 'owner');
    await studio.expectLinks(stereo('late', 'a'), stereo('shared', 'b'));
  },
};

import { GraphView, warnOfProperties } from '@pipeloom/client';
import { dictOf } from '@pipeloom/spa';
import { commandLine, operands, properties, REMOTE, toggle, usageError } from '../cli/command-line.js';
import { connect } from '../cli/connect.js';
import { untilInterrupted } from '../cli/interrupt.js';
import { printLines } from '../cli/text.js';
import { link, unlink } from './edit.js';
import { Lister } from './list.js';

const COMMAND = {
  name: 'pw-link',
  usage: '[options] [OUTPUT [INPUT]]',
  summary:
    'Links two ports, or the ports of two nodes, given by name or id. With -o, -i or -l it lists instead, ' +
    'and OUTPUT and INPUT are regular expressions.',
  examples: [
    ['-l', 'List all links'],
    ['mic:capture_FL speakers:playback_FL', 'Link two ports'],
    ['-d mic speakers', 'Remove the links between two nodes'],
  ],
} as const;

export async function main(args: string[]): Promise<void> {
  const flags = commandLine(COMMAND, args)
    .options({
      remote: REMOTE,
      output: toggle('o', 'List output ports'),
      input: toggle('i', 'List input ports'),
      links: toggle('l', 'List links'),
      monitor: toggle('m', 'Go on: print changes, or hold the new link until the end'),
      id: toggle('I', 'List ids too'),
      verbose: toggle('v', 'List the path and the alias of each port'),
      linger: toggle('L', 'Let the link outlive the command (the default without -m)'),
      passive: toggle('P', 'Make a link that does not keep its nodes running'),
      props: { ...properties('props'), alias: 'p', describe: 'Properties of the link, in SPA-JSON' },
      wait: toggle('w', 'Wait until the ports exist'),
      disconnect: toggle('d', 'Remove links: those from OUTPUT to INPUT, or the one with the id OUTPUT'),
    })
    .parseSync();
  const [output, input] = operands(COMMAND.name, flags, 2);
  const ports = { out: flags.output === true, in: flags.input === true };
  const listing = !flags.disconnect && (ports.out || ports.in || flags.links === true);
  if (flags.id && !listing) throw usageError(COMMAND.name, '-I needs one of -l, -i and -o');
  if (!listing && (flags.disconnect ? output : input) === undefined) {
    throw usageError(COMMAND.name, `name an output and an input${flags.disconnect ? ', or a link' : ''}`);
  }
  const pattern = (text: string | undefined): RegExp | undefined =>
    listing && text ? new RegExp(text) : undefined;
  const patterns = { out: pattern(output), in: pattern(input) };

  const core = await connect({ remote: flags.remote });
  const view = await GraphView.open(core);
  const stopped = flags.monitor ? untilInterrupted(core) : undefined;
  let edited: Promise<unknown> = Promise.resolve();
  if (listing) {
    const { links = false, id: ids = false, verbose = false } = flags;
    const lister = new Lister(view, { ports, links, ids, verbose, patterns });
    const print = (prefix: string, lines: string[]): void => printLines(lines.map((line) => prefix + line));
    print(flags.monitor ? '= ' : '', lister.all());
    if (flags.monitor) {
      view.listen({
        added: (object) => print('+ ', lister.one(object)),
        removed: (object) => print('- ', lister.one(object)),
      });
    }
  } else if (flags.disconnect) {
    edited = unlink(view, output ?? '', input);
  } else {
    warnOfProperties('--props', flags.props);
    const linger = flags.linger === true || !flags.monitor;
    const props = dictOf(flags.props, {
      'object.linger': linger || undefined,
      'link.passive': flags.passive,
    });
    edited = link(view, output ?? '', input ?? '', props, flags.wait === true);
  }
  await (stopped ? Promise.race([stopped, edited.then(() => stopped)]) : edited);
}

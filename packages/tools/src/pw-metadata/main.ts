import { GraphView, type MetadataChange } from '@pipeloom/client';
import { commandLine, operands, REMOTE, TEXT, toggle, usageError } from '../cli/command-line.js';
import { connect } from '../cli/connect.js';
import { untilInterrupted } from '../cli/interrupt.js';
import { orNull, printLines } from '../cli/text.js';
import { parseId } from '../describe/match.js';

const COMMAND = {
  name: 'pw-metadata',
  usage: '[options] [ID [KEY [VALUE [TYPE]]]]',
  summary: 'Shows, sets or deletes the metadata about object ID. The id 0 stands for the whole daemon.',
  examples: [
    ['-n settings', "Show the daemon's clock settings"],
    ['-n settings 0 clock.force-quantum 256', 'Run at 256 frames a cycle'],
  ],
} as const;

export async function main(args: string[]): Promise<void> {
  const flags = commandLine(COMMAND, args)
    .options({
      remote: REMOTE,
      list: toggle('l', 'List the Metadata objects'),
      monitor: toggle('m', 'Go on, and print changes'),
      delete: toggle('d', 'Delete the key, all keys of ID, or everything'),
      name: { ...TEXT, alias: 'n', describe: 'The Metadata object to use', defaultDescription: 'default' },
    })
    .parseSync();
  const [id, key = null, value = null, type = null] = operands(COMMAND.name, flags, 4);
  const subject = id === undefined ? undefined : parseId(id);
  if (id !== undefined && subject === undefined)
    throw usageError(COMMAND.name, `"${id}" is not an object id`);
  const name = flags.name ?? (flags.list ? undefined : 'default');

  const core = await connect({ remote: flags.remote });
  const view = await GraphView.open(core);
  const find = (): ReturnType<typeof view.all<'Metadata'>> =>
    view
      .all('Metadata')
      .filter(({ props }) => props.get('metadata.name') === (name ?? props.get('metadata.name') ?? ''));
  const stopped = flags.monitor ? untilInterrupted(core) : undefined;
  if (stopped && !(await Promise.race([view.until(() => find()[0]), stopped]))) return;
  const found = flags.list ? find() : find().slice(0, 1);
  printLines(
    found.map((object) => `Found "${orNull(object.props.get('metadata.name'))}" metadata ${object.id}`),
  );
  if (flags.list) return stopped;
  if (!found[0]) throw new Error(`there is no metadata named "${orNull(name)}" (see pw-metadata --list)`);

  const metadata = view.bind(found[0]);
  if (flags.delete && subject === undefined) {
    printLines(['delete all properties']);
    await metadata.request('clear', {});
  } else if (flags.delete && subject !== undefined) {
    printLines([
      key === null ? `delete properties: id:${subject}` : `delete property: id:${subject} key:${key}`,
    ]);
    await metadata.request('setProperty', { subject, key, type: null, value: null });
  } else if (subject !== undefined && key !== null && value !== null) {
    printLines([`set property: id:${subject} key:${key} value:${value} type:${orNull(type)}`]);
    await metadata.request('setProperty', { subject, key, type, value });
  } else {
    metadata.listen({
      property(change) {
        const wanted = (subject ?? change.subject) === change.subject && (key ?? change.key) === change.key;
        if (wanted) printLines([changeLine(change)]);
      },
    });
    await core.sync();
  }
  await stopped;
}

function changeLine({ subject, key, type, value }: MetadataChange): string {
  if (key === null) return `remove: id:${subject} all keys`;
  if (value === null) return `remove: id:${subject} key:'${key}'`;
  return `update: id:${subject} key:'${key}' value:'${value}' type:'${orNull(type)}'`;
}

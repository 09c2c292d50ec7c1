import { type Global, GraphView, type MetadataEntry } from '@pipeloom/client';
import { wantsColor } from '../cli/color.js';
import { connect } from '../cli/connect.js';
import { untilInterrupted } from '../cli/interrupt.js';
import { followAll } from '../describe/follow-all.js';
import { formatJson, type Json, json, plainValue } from './json.js';
import { describeObject, describeRemoval } from './objects.js';
import type { DumpOptions } from './options.js';

export async function main(args: string[]): Promise<void> {
  // Scripts call a plain pw-dump in loops, and loading the parser would take longer than the dump.
  const options: DumpOptions =
    args.length > 0
      ? (await import('./options.js')).parseOptions(args)
      : { color: wantsColor({}), wanted: () => true };
  const core = await connect({ remote: options.remote, manager: true });
  const view = await GraphView.open(core, { ...followAll('all'), Metadata: [] });
  const objects = view
    .all()
    .filter((object) => options.wanted(object) && !isEmptyMetadata(object))
    .map((object) => describeObject(object));

  if (options.snapshot !== undefined) return save(options.snapshot, objects);
  const print = (batch: Json[]): void =>
    void process.stdout.write(formatJson(json.array(batch, false), options.color));
  if (!options.monitor) return print(objects);
  const stopped = untilInterrupted(core);
  print(objects);
  printChanges(view, options.wanted, print);
  await stopped;
}

/** PipeWire's pw-dump shows a Metadata object only once it has an entry. */
function isEmptyMetadata({ kind, metadata }: Global): boolean {
  return kind === 'Metadata' && metadata.entries().length === 0;
}

async function save(path: string, objects: readonly Json[]): Promise<void> {
  const [{ writeWhole }, { encodeSnapshot }] = await Promise.all([
    import('../cli/files.js'),
    import('./snapshot.js'),
  ]);
  await writeWhole(path, encodeSnapshot(objects.map(plainValue)));
}

function printChanges(view: GraphView, wanted: DumpOptions['wanted'], print: (batch: Json[]) => void): void {
  /** Each with the metadata entries that have been set since it was last printed. */
  const pending = new Map<Global, MetadataEntry[]>();
  view.listen({
    added(object) {
      if (!isEmptyMetadata(object)) pending.set(object, object.metadata.entries());
    },
    changed: (object) => pending.set(object, []),
    metadata(object, { subject, key, type, value }) {
      const others =
        pending.get(object)?.filter((old) => old.subject !== subject || old.key !== (key ?? old.key)) ?? [];
      pending.set(
        object,
        key === null || value === null ? others : [...others, { subject, key, type, value }],
      );
    },
    removed(object) {
      pending.delete(object);
      if (wanted(object)) print([describeRemoval(object)]);
    },
    updated() {
      const batch = [...pending].filter(([object]) => wanted(object));
      pending.clear();
      if (batch.length > 0) print(batch.map(([object, entries]) => describeObject(object, entries)));
    },
  });
}

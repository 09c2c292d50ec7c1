// The offsets of shared structs, against what the compiler makes of Debian's headers.
import { expect, test } from '@jest/globals';
import { compileProbe, Sandbox } from '@pipeloom/testkit';
import * as layout from '../src/layout/structs.js';

const STRUCTS: [name: string, offsets: Record<string, number>, renamed: Record<string, string>][] = [
  [
    'spa_io_clock',
    layout.Clock,
    {
      rateNum: 'rate.num',
      rateDenom: 'rate.denom',
      targetRateNum: 'target_rate.num',
      targetRateDenom: 'target_rate.denom',
    },
  ],
  ['spa_io_segment', layout.Segment, {}],
  ['spa_io_position', layout.Position, { segmentCount: 'n_segments' }],
  ['spa_io_buffers', layout.IoBuffers, {}],
  ['spa_chunk', layout.Chunk, {}],
  ['spa_meta_header', layout.HeaderMeta, {}],
  ['spa_meta_busy', layout.BusyMeta, {}],
];

test('every offset and size is that of the C struct', async () => {
  const cases = STRUCTS.flatMap(([name, offsets, renamed]) =>
    Object.entries(offsets)
      .filter(([field]) => !field.includes('_'))
      .map(([field, offset]) => {
        const member = renamed[field] ?? field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
        return [
          field === 'SIZE' ? `sizeof(struct ${name})` : `offsetof(struct ${name}, ${member})`,
          offset,
        ] as const;
      }),
  );
  const prints = cases.map(([expression]) => `printf("${expression} %zu\\n", ${expression});`);
  const box = new Sandbox();
  const source = `#include <stdio.h>\n#include <spa/node/io.h>\n#include <spa/buffer/buffer.h>\nint main(void) { ${prints.join('\n')} }`;
  const { stdout } = await box
    .run(await compileProbe(box.write('layout.c', source)))
    .finally(() => box.close());
  expect(stdout.trim().split('\n')).toEqual(cases.map((pair) => pair.join(' ')));
});

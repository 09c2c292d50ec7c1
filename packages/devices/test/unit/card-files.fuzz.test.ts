import { expect, test } from '@jest/globals';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';
import { parsePath } from '../../src/alsa/acp/format/path-file.js';
import { BrokenFile } from '../../src/alsa/acp/format/sections.js';
import { parseProfileSet } from '../../src/alsa/acp/format/set-file.js';
import { withPaths } from './ruled-card.js';

const oneOf = (text: string) => fc.constantFrom(...text.split('|'));
const noise = fc.string({ maxLength: 4, unit: 'binary' });

test('any text gives rules, or an error with its place', () => {
  const heading = oneOf(
    'General|Properties|Element A|Element A,0|Option A:on|Option :|Jack "|Mapping m|Profile p|DecibelFix A|constructor x',
  );
  const key = oneOf(
    'switch|volume|name|priority|required|override-map.2|channel-map|device-strings|output-mappings|element-input|db-values|__proto__',
  );
  const value = oneOf("select|any|m|left,right|,|'|0:1 2:3|0x10|1e99|constructor|");
  const line = fc.oneof(
    { weight: 6, arbitrary: heading.map((text) => `[${text}]`) },
    { weight: 12, arbitrary: fc.tuple(key, fc.oneof(value, value, noise)).map((pair) => pair.join(' = ')) },
    oneOf('.include self|.include gone|.include|[|=|; x'),
    noise,
  );
  fc.assert(
    fc.property(
      heading,
      fc.array(line),
      fc.constantFrom(parsePath, parseProfileSet),
      (first, lines, parse) => {
        const file = { path: 'f.conf', text: [`[${first}]`, ...lines].join('\n') };
        const messages: string[] = [];
        try {
          parse(file, {
            include: (name) => (name === 'self' ? file : undefined),
            warn: (text) => messages.push(text),
          });
        } catch (error) {
          if (!(error instanceof BrokenFile)) throw error;
          messages.push(error.message);
        }
        for (const message of messages)
          expect(message).toMatch(/^f\.conf:([1-9]\d*:[1-9]\d*: | the file has no )/);
      },
    ),
    fuzzRuns(2000),
  );
});

test("whatever paths say, a port sets nothing that follows the user, no step beyond a limit, and no microphone's loop-through", () => {
  const element = (name: string) =>
    fc
      .tuple(
        oneOf('ignore|mute|off|on|select'),
        oneOf('ignore|merge|off|zero|7|35|99'),
        oneOf('playback|capture'),
        oneOf('yes|no'),
      )
      .map(([use, volume, side, triesOther]) => [
        `[Element ${name}]\nswitch = ${use}\nvolume = ${volume}\nvolume-limit = 25`,
        `direction = ${side}\ndirection-try-other = ${triesOther}`,
        ...(use === 'select' ? ['on', 'off'].map((item) => `[Option ${name}:${item}]\nname = ${item}`) : []),
      ]);
  const path = fc.tuple(...['Master', 'Capture', 'Mic'].map(element)).map((lines) => lines.flat().join('\n'));
  const paper = { mixer: ['Master: pv ps', 'Capture: cv cs', 'Mic: pv ps'], values: { 'Mic ps': false } };
  fc.assert(
    fc.property(path, path, fc.constantFrom('output', 'input'), (a, b, side) => {
      const card = withPaths(side, { a, b }, paper);
      expect(card.ports.length).toBeGreaterThan(0);
      for (const port of card.ports) {
        const { volumes, switches } = card.path(port);
        const followers = [
          ...volumes.map(({ volume }) => `${volume.name} v`),
          ...switches.map(({ name }) => `${name} s`),
        ];
        expect(followers.join()).not.toContain('Mic');
        for (const { limit } of volumes) expect(limit).toBe(25);
        for (const [name, part = '', value] of card.select(port).map((write) => write.split(/[ =]/))) {
          expect(followers).not.toContain(`${name} ${part[1]}`);
          if (part[1] === 'v') expect(Number(value)).toBeLessThanOrEqual(25);
          if (name === 'Mic') expect(['off', '0']).toContain(value);
        }
      }
    }),
    // Each run writes files.
    { ...fuzzRuns(150), numRuns: Math.min(fuzzRuns(150).numRuns, 50_000) },
  );
});

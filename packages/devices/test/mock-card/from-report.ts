// Mock cards from the file that `pipeloom report` writes.
import { readFileSync } from 'node:fs';
import { formatPosition, jsonMember, type JsonNode, jsonValue, parseJsonObject } from '@pipeloom/spa';
import type { CardFacts, ControlFacts, ParentFacts, PcmFacts } from '../../src/alsa/report/facts.js';
import { control, playback } from './cards/parts.js';
import type { CardModel } from './model.js';

function refuse(node: JsonNode, problem: string): never {
  throw new Error(`${formatPosition(node.position)}: ${problem}`);
}

function member(node: JsonNode, key: string): JsonNode {
  return jsonMember(node, key) ?? refuse(node, `${key} is missing`);
}

function itemsOf(node: JsonNode, key: string): readonly JsonNode[] {
  const list = member(node, key);
  return list.kind === 'array' ? list.items : refuse(list, `${key} must be a list`);
}

function valueWith(node: JsonNode, ...keys: string[]): unknown {
  for (const key of keys) member(node, key);
  return jsonValue(node);
}

/** What a busy PCM did not tell is stereo S16 at 44.1 and 48 kHz. */
function pcmOf(node: JsonNode): PcmFacts {
  const pcm = valueWith(node, 'device', 'captures', 'name', 'id', 'formats', 'rates', 'channels') as PcmFacts;
  const usual = playback(pcm.device, pcm.name);
  const known = <Item>(list: readonly Item[], otherwise: readonly Item[]) =>
    list.length > 0 ? list : otherwise;
  const [formats, rates] = [known(pcm.formats, usual.formats), known(pcm.rates, usual.rates)];
  return { ...usual, ...pcm, formats, rates, channels: known(pcm.channels, usual.channels) };
}

/** They have no `sockets`: a report cannot know the wiring. */
export function cardsInReport(file: string): CardModel[] {
  const report = parseJsonObject(readFileSync(file, 'utf8'), { file });
  const format = member(report, 'format');
  if (jsonValue(format) !== 1) refuse(format, 'only reports of format 1 can be read');
  return itemsOf(report, 'cards').map((card) => ({
    identity: valueWith(member(card, 'identity'), 'id', 'driver', 'name') as CardFacts['identity'],
    parents: itemsOf(card, 'parents').map(
      (each) => valueWith(each, 'path', 'subsystem', 'attributes') as ParentFacts,
    ),
    pcms: itemsOf(card, 'pcms').map(pcmOf),
    controls: itemsOf(card, 'controls').map((each) =>
      control('', valueWith(each, 'name', 'type', 'values') as Partial<ControlFacts>),
    ),
  }));
}

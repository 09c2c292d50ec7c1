import { expect } from '@jest/globals';
import { debian, type Printed, Sandbox } from '@pipeloom/testkit';
import { MockCard } from '../mock-card/index.js';
import type { UcmDesk } from './ucm-desk.js';

/** What PipeWire's own tool lists for a twin of the card, under the same UCM files. */
async function listingOf(desk: UcmDesk, { model }: MockCard): Promise<string> {
  const box = new Sandbox();
  try {
    box.env.ALSA_CONFIG_UCM2 = desk.env.ALSA_CONFIG_UCM2;
    const twin = await MockCard.plugInto(box, model);
    // A sanitizer's library is not for Debian's programs.
    const env = { ...twin.env, LD_PRELOAD: twin.env.LD_PRELOAD?.split(' ').at(-1) };
    // WirePlumber sets this for every card.
    const args = ['-c', '0', '-p', 'api.alsa.split-enable=true', 'list-verbose'];
    return (await box.run(debian('spa-acp-tool'), args, { env })).stderr;
  } finally {
    await box.close();
  }
}

/**
 * Compares all profiles and ports, and the nodes of the active profile.
 * @param extraPorts those that only pipeloom has
 */
export async function expectLikePipeWire(
  desk: UcmDesk,
  card: MockCard,
  extraPorts: string[] = [],
): Promise<void> {
  const listing = await listingOf(desk, card);
  const rows = (pattern: RegExp, text: string = listing) =>
    [...text.matchAll(pattern)].map((row) => row.slice(1).join('|')).sort();
  const [{ profiles, ports, active_profile: active } = {}] = await desk.list('cards');
  const entries = (all: unknown) => Object.entries(all as Record<string, Printed>);

  expect(
    entries(profiles)
      .map(([name, each]) => [name, each.priority, each.description].join('|'))
      .sort(),
  ).toEqual(rows(/^ {2}. profile \d+: name:"(.*)" prio:(\d+).*\n +description:"(.*)"/gm));
  expect(
    entries(ports)
      .filter(([name]) => !extraPorts.includes(name))
      .map(([name, each]) => [name, each.priority, String(each.type).toLowerCase()].join('|'))
      .sort(),
  ).toEqual(rows(/^ {2}. port \d+: name:"(.*)" .* prio:(\d+).*\n.*\n +port.type = "(.*)"/gm));

  const section = listing
    .split(/^ {2}. (?=profile|port)/m)
    .find((each) => each.includes(`name:"${String(active)}" `));
  const names = rows(/ device \d+: \S+ name:"(.*?)"/g, section ?? '');
  expect(names).not.toEqual([]);
  for (const name of names) await desk.nameOf(`.${name.replace(/\W/g, '_')}`);
}

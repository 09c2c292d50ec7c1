// What a running server has made of the cards. It may be PipeWire, which tells no reasons.
import { type Core, type GlobalOf, GraphView } from '@pipeloom/client';
import type { CardOffer } from '@pipeloom/devices';
import { explainDevices } from '@pipeloom/session-manager';
import { activeProfileIn, type ActiveRoute, activeRoutesIn, get, ParamId, profilesIn } from '@pipeloom/spa';
import { PropKey, routesIn } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { connect } from '../../cli/connect.js';

const PATIENCE_MS = 5000;

export interface ServedCard extends CardOffer {
  /** Its `device.name`. */
  readonly name: string;
  readonly activeProfile: string | undefined;
  readonly activeRoutes: readonly ActiveRoute[];
}

export interface Server {
  /** Its version, or why none answers. */
  readonly state: string;
  /** By their numbers. */
  readonly cards: ReadonlyMap<number, ServedCard>;
  /** The session manager's steps, or why it does not tell. */
  readonly choices: readonly string[];
}

export async function askServer(): Promise<Server> {
  let core: Core | undefined;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`it does not answer within ${PATIENCE_MS / 1000} s`)),
      PATIENCE_MS,
    );
  });
  try {
    core = await Promise.race([connect({ manager: true }), late]);
    const view = await Promise.race([GraphView.open(core, { Device: 'all' }), late]);
    clearTimeout(timer);
    const cards = view.all('Device').filter(({ props }) => props.has('api.alsa.card'));
    return {
      state: `running, with the protocol of PipeWire ${core.info?.version}`,
      cards: new Map(cards.map((card) => [Number(card.props.get('api.alsa.card')), servedCardOf(card)])),
      choices: (await explainDevices().catch(messageOf)).split('\n'),
    };
  } catch (error) {
    return { state: `none: ${messageOf(error)}`, cards: new Map(), choices: [] };
  } finally {
    clearTimeout(timer);
    core?.close();
  }
}

function servedCardOf({ props, params }: GlobalOf<'Device'>): ServedCard {
  const notes = get.pairs(params.get(ParamId.Props)?.[0], PropKey.params);
  return {
    name: props.get('device.name') ?? '',
    source: get.string(notes?.get('pipeloom.source')),
    reasons: get.string(notes?.get('pipeloom.reasons'))?.split('\n').filter(Boolean) ?? [],
    profiles: profilesIn(params),
    routes: routesIn(params),
    activeProfile: activeProfileIn(params)?.name,
    activeRoutes: activeRoutesIn(params),
  };
}

import { join } from 'node:path';
import { dictOf } from '@pipeloom/spa';
import type { DeviceBackend, Found } from '../seam/backend.js';
import { discoverFiles } from '../seam/discover-files.js';
import { describeCard } from './card-names.js';

const CARD = { 'factory.name': 'api.alsa.acp.device', 'device.api': 'alsa', 'media.class': 'Audio/Device' };

/** Each card has one control file. */
export const discover: DeviceBackend['discover'] = ({ root, guard }) =>
  discoverFiles(guard, join(root, 'dev/snd'), (files) =>
    files
      .flatMap((file) => (/^controlC\d+$/.test(file) ? Number(file.slice('controlC'.length)) : []))
      .sort((a, b) => a - b)
      .map((card): Found => {
        const { name, props } = describeCard(root, card);
        return {
          kind: 'found',
          id: String(card),
          name,
          suffix: String(card + 1),
          props: dictOf(props, CARD),
        };
      }),
  );

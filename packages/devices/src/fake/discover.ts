import { join } from 'node:path';
import { dictOf } from '@pipeloom/spa';
import type { DeviceBackend, Found } from '../seam/backend.js';
import { discoverFiles } from '../seam/discover-files.js';
import { provoke } from './faults.js';

export const discover: DeviceBackend['discover'] = ({ root, guard }) => {
  const folder = join(root, 'dev/fake');
  const identify = (entry: string): Found | [] => {
    provoke(entry, guard);
    const [name, suffix] = entry.split('.');
    if (!name || !suffix) return [];
    const props = dictOf({ 'factory.name': 'api.fake.device' });
    return { kind: 'found', id: join(folder, entry), name, suffix, props };
  };
  return discoverFiles(guard, folder, (entries) => entries.toSorted().flatMap(identify));
};

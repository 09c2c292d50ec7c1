// Runs on the data thread.
import { getHeapSpaceStatistics } from 'node:v8';

export function create(host) {
  const young = () => getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
  return { process() {}, receive: () => host.post(young().space_used_size) };
}

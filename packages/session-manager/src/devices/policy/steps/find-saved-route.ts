import { isDeepStrictEqual } from 'node:util';
import { Availability } from '@pipeloom/spa';
import { pluggedAmong, type RouteStep } from './step.js';

/** A choice holds only with the same things plugged in. Else the speakers could play with headphones in. */
export const findSavedRoute: RouteStep = {
  name: 'find-saved-route',
  feature: 'hooks.device.routes.state',
  find({ routes, saved }) {
    if (!saved || !isDeepStrictEqual(saved.plugged, pluggedAmong(routes))) return undefined;
    // An entry that does not say so dates from when other plugs did not make a route unavailable.
    const isForced = saved.isForced ?? saved.plugged.length > 0;
    const choice = routes.find(
      ({ name, available }) => name === saved.name && (isForced || available !== Availability.no),
    );
    return (
      choice && { choice, reason: 'the user chose it or plugged it in last, with the same things plugged in' }
    );
  },
};
